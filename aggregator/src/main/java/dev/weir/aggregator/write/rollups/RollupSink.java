package dev.weir.aggregator.write.rollups;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.flush.Sink;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps the newest sample of each series, in memory, up to a bound. Safe on any thread. */
public final class RollupSink implements Sink {
  public static final int MAX_SERIES = 200_000;

  private static final class Newest {
    SeriesInfo info;
    double value;
    @Nullable ByteWriter histogram;
    long writtenMillis;

    Newest(SeriesInfo info) {
      this.info = info;
    }
  }

  private final Clock clock;
  private final Drops drops;
  private final int maxSeries;
  private final Map<SeriesKey, Newest> newest = new HashMap<>();
  private volatile long keepMillis;

  public RollupSink(Clock clock, Drops drops, int maxSeries, Duration keep) {
    this.clock = clock;
    this.drops = drops;
    this.maxSeries = maxSeries;
    this.keepMillis = keep.toMillis();
  }

  /** Sets how long a series stays that stops without a stale marker, as after a handover. */
  public void keepFor(Duration keep) {
    keepMillis = keep.toMillis();
  }

  /** The page, in Prometheus's text format. */
  public String text() {
    List<NewestSample> rollups = new ArrayList<>();
    synchronized (this) {
      expire();
      newest.forEach(
          (key, each) -> {
            byte[] histogram = each.histogram == null ? null : each.histogram.toArray();
            rollups.add(new NewestSample(each.info, key.labels(), each.value, histogram));
          });
    }
    return RollupText.render(rollups);
  }

  @Override
  public Flush begin(long flushId) {
    long nowMillis = clock.millis();
    return new Flush() {
      @Override
      public SeriesWriter writer() {
        return new Writer(nowMillis);
      }

      @Override
      public void commit() {
        expire();
      }
    };
  }

  /** Nothing outlives the process, so a flush that recovery repeats is welcome. */
  @Override
  public long lastFlushId() {
    return 0;
  }

  @Override
  public Set<String> undelivered(long flushId) {
    return Set.of();
  }

  @Override
  public void holdBack(Map<String, Long> firstFlushIdByLane) {}

  private synchronized void expire() {
    long oldestMillis = clock.millis() - keepMillis;
    newest.values().removeIf(each -> each.writtenMillis < oldestMillis);
  }

  private synchronized void put(
      SeriesKey key,
      SeriesInfo info,
      long nowMillis,
      double value,
      @Nullable HistogramPoint point) {
    if (Double.doubleToRawLongBits(value) == SeriesWriter.STALE_BITS) {
      newest.remove(key);
      return;
    }
    Newest entry = newest.get(key);
    if (entry == null && newest.size() >= maxSeries) {
      if (drops.count(DropReason.ROLLUPS_FULL, 1)) {
        drops.example(
            DropReason.ROLLUPS_FULL, info.family() + "; set remote_write to keep them all");
      }
      return;
    }
    if (entry == null) {
      entry = new Newest(info);
      newest.put(key.copy(), entry);
    }
    entry.info = info;
    entry.value = value;
    entry.writtenMillis = nowMillis;
    if (point == null) {
      entry.histogram = null;
    } else {
      entry.histogram = entry.histogram == null ? new ByteWriter(64) : entry.histogram;
      entry.histogram.clear();
      point.write(entry.histogram);
    }
  }

  private final class Writer implements SeriesWriter {
    private final SeriesKey key = new SeriesKey(256);
    private final long nowMillis;
    private SeriesInfo info = new SeriesInfo("", "", SeriesInfo.Type.GAUGE, "", "");

    Writer(long nowMillis) {
      this.nowMillis = nowMillis;
    }

    @Override
    public void series(SeriesInfo newInfo, byte[] labels, int offset, int length, long start) {
      info = newInfo;
      key.set(newInfo.tenant(), labels, offset, length);
    }

    @Override
    public void sample(long timeMillis, double value) {
      put(key, info, nowMillis, value, null);
    }

    @Override
    public void histogram(long timeMillis, HistogramPoint point) {
      put(key, info, nowMillis, point.sum, point);
    }

    @Override
    public void stale(long timeMillis, boolean histogram) {
      sample(timeMillis, Double.longBitsToDouble(STALE_BITS));
    }

    /** The text format has no place for one. */
    @Override
    public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {}
  }
}
