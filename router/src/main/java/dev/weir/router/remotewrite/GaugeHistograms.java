package dev.weir.router.remotewrite;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.router.prometheus.SeriesFeed;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Feeds a native gauge histogram as the gauges that OpenMetrics makes of one. Running totals add up
 * only where senders have the same bounds, so exponential buckets all go onto one grid.
 */
final class GaugeHistograms {
  private static final byte[] BUCKET = "_bucket".getBytes(US_ASCII);
  private static final byte[] COUNT = "_gcount".getBytes(US_ASCII);
  private static final byte[] SUM = "_gsum".getBytes(US_ASCII);
  private static final byte[] INFINITY = "+Inf".getBytes(US_ASCII);
  // The grid is the powers of 4, which are edges of buckets in every schema from -1 up.
  private static final int GRID_SCHEMA = -1;
  private static final int LOWEST_POWER = -10;
  private static final int HIGHEST_POWER = 20;
  private static final byte[][] GRID =
      IntStream.rangeClosed(LOWEST_POWER, HIGHEST_POWER)
          .mapToObj(power -> text(Math.scalb(1.0, 2 * power)))
          .toArray(byte[][]::new);

  private final SeriesFeed feed;
  private final double[] onGrid = new double[GRID.length + 1];
  private HistogramPoint point = new HistogramPoint();
  private long timeMillis;

  GaugeHistograms(SeriesFeed feed) {
    this.feed = feed;
  }

  void write(HistogramPoint histogram, boolean custom, long millis) {
    point = histogram;
    timeMillis = millis;
    if (custom) {
      writeCustom();
    } else {
      writeOnGrid();
    }
    part(BUCKET, INFINITY, point.count);
    part(COUNT, Bytes.EMPTY, point.count);
    part(SUM, Bytes.EMPTY, point.sum);
  }

  private void writeCustom() {
    double total = 0;
    // A stale marker has no counts, and its bounds have not been checked.
    for (int i = 0; i < point.bounds.size() && Double.isFinite(point.bounds.get(i)); i++) {
      total += i < point.counts.size() ? point.counts.get(i) : 0;
      part(BUCKET, text(point.bounds.get(i)), total);
    }
  }

  private void writeOnGrid() {
    Arrays.fill(onGrid, 0);
    int halvings = point.scale - GRID_SCHEMA;
    for (int i = 0; i < point.counts.size(); i++) {
      long index = (long) point.offset + i;
      long power = halvings >= 0 ? (index >> halvings) + 1 : (index + 1) << -halvings;
      onGrid[(int) Math.max(0, Math.min(GRID.length, power - LOWEST_POWER))] += point.counts.get(i);
    }
    double total = point.zeroCount;
    for (int i = 0; i < point.negativeCounts.size(); i++) {
      total += point.negativeCounts.get(i);
    }
    for (int i = 0; i < GRID.length; i++) {
      total += onGrid[i];
      part(BUCKET, GRID[i], total);
    }
  }

  private void part(byte[] suffix, byte[] le, double value) {
    feed.gaugePart(suffix, le, SeriesFeed.isStale(point.sum) ? point.sum : value, timeMillis);
  }

  private static byte[] text(double bound) {
    return BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString().getBytes(US_ASCII);
  }
}
