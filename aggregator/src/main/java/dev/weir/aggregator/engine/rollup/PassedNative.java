package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;

/** A passed exponential histogram, as it came unless a store would refuse that. */
final class PassedNative extends Passed {
  private static final int MAX_SCALE = 8;
  private static final double ROUNDING = 1e-13;
  private final PassedQueue queue = new PassedQueue(0);

  PassedNative(long writtenMillis) {
    super(writtenMillis);
  }

  @Override
  PassedQueue queue() {
    return queue;
  }

  @Override
  void write(Closing window, int at) {
    // It was found valid before it was queued.
    if (!isStorable(point(window, at))) {
      window.exponential.set(window.point);
      window.exponential.copyTo(window.point);
    }
    SeriesWriter writer = window.open(queue.startMillis(at));
    writer.histogram(queue.timeMillis(at), window.point);
    queue.writeAll(writer);
  }

  @Override
  void writeMarkers(Closing window, long timeMillis) {
    window.open(0).stale(timeMillis, true);
  }

  /** An observation of NaN is in the count, and in no bucket. */
  private static boolean isStorable(HistogramPoint point) {
    double inBuckets = point.zeroCount + total(point.counts) + total(point.negativeCounts);
    boolean addsUp =
        Math.abs(point.count - inBuckets) <= inBuckets * ROUNDING
            || (Double.isNaN(point.sum) && point.count > inBuckets);
    return addsUp && point.scale <= MAX_SCALE;
  }

  private static double total(DoubleList counts) {
    double total = 0;
    for (int i = 0; i < counts.size(); i++) {
      total += counts.get(i);
    }
    return total;
  }
}
