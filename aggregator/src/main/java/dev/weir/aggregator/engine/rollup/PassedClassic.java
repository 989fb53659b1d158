package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.ClassicBuckets;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import java.util.Arrays;

/** A passed explicit histogram or summary. A bound or quantile that goes gets a stale marker. */
final class PassedClassic extends Passed {
  private final ClassicBuckets shown = new ClassicBuckets();
  private double[] shownQuantiles = {};
  private final PassedQueue queue = new PassedQueue(0);

  PassedClassic(long writtenMillis) {
    super(writtenMillis);
  }

  @Override
  PassedQueue queue() {
    return queue;
  }

  @Override
  public int series() {
    int at = isVisible() ? PassedQueue.NONE : queue.firstHistogram();
    if (at == PassedQueue.NONE) {
      return ClassicSeries.count(shown) + shownQuantiles.length;
    }
    // Not yet written, so it is judged by what waits.
    return ClassicSeries.countFor(queue.bounds(at));
  }

  @Override
  void write(Closing window, int at) {
    long timeMillis = queue.timeMillis(at);
    // It was found valid before it was queued.
    HistogramPoint point = point(window, at);
    if (window.recipe().type() == SampleType.SUMMARY) {
      window.classic.setSummary(point);
      writeQuantiles(window, point, timeMillis);
    } else {
      window.classic.set(point);
    }
    if (isVisible()) {
      ClassicSeries.markStale(shown, window.classic, window, timeMillis);
    }
    shown.copyFrom(window.classic);
    ClassicSeries.write(shown, window, timeMillis, queue.startMillis(at), queue);
  }

  @Override
  void writeMarkers(Closing window, long timeMillis) {
    ClassicSeries.markStale(shown, null, window, timeMillis);
    for (double quantile : shownQuantiles) {
      window.open(Part.QUANTILE, quantile, 0).stale(timeMillis, false);
    }
  }

  @Override
  void saveState(ByteWriter out) {
    super.saveState(out);
    shown.save(out);
    out.putVarint(shownQuantiles.length);
    for (double quantile : shownQuantiles) {
      out.putDouble(quantile);
    }
  }

  @Override
  void loadState(ByteReader in) {
    super.loadState(in);
    shown.load(in);
    shownQuantiles = new double[in.getLength()];
    for (int i = 0; i < shownQuantiles.length; i++) {
      shownQuantiles[i] = in.getDouble();
    }
  }

  private void writeQuantiles(Closing window, HistogramPoint point, long timeMillis) {
    DoubleList quantiles = point.bounds;
    for (double quantile : shownQuantiles) {
      if (isVisible() && indexOf(quantile, quantiles) < 0) {
        window.open(Part.QUANTILE, quantile, 0).stale(timeMillis, false);
      }
    }
    int given = Math.min(quantiles.size(), point.counts.size());
    quantiles.truncate(Math.min(given, ClassicBuckets.MAX_BOUNDS));
    int kept = 0;
    for (int i = 0; i < quantiles.size(); i++) {
      double quantile = quantiles.get(i);
      // A repeated quantile would give its series two values at one time.
      if (quantile >= 0 && quantile <= 1 && indexOf(quantile, quantiles) == i) {
        window.open(Part.QUANTILE, quantile, 0).sample(timeMillis, point.counts.get(i));
        show(kept++, quantile);
      }
    }
    if (kept < shownQuantiles.length) {
      shownQuantiles = Arrays.copyOf(shownQuantiles, kept);
    }
  }

  private void show(int index, double quantile) {
    if (index == shownQuantiles.length) {
      shownQuantiles = Arrays.copyOf(shownQuantiles, index + 1);
    }
    shownQuantiles[index] = quantile;
  }

  private static int indexOf(double quantile, DoubleList quantiles) {
    for (int i = 0; i < quantiles.size(); i++) {
      if (quantiles.get(i) == quantile) {
        return i;
      }
    }
    return -1;
  }
}
