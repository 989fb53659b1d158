package dev.weir.router.route.internal.sample;

import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import org.jspecify.annotations.Nullable;

/** Makes sure that a histogram or a summary is what {@link HistogramPoint} promises. */
public final class HistogramValidator {
  private static final int MIN_SCALE = -4;

  private HistogramValidator() {}

  /** Mends what loses nothing, and returns what is still wrong, if anything is. */
  public static @Nullable String check(HistogramPoint point, SampleType type) {
    if (!isCount(point.count)) {
      return "its count is negative or not finite";
    }
    if (Double.isInfinite(point.sum)) {
      point.sum = Double.NaN;
    }
    return switch (type) {
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM -> checkExplicit(point);
      case CUMULATIVE_EXPONENTIAL, DELTA_EXPONENTIAL -> checkExponential(point);
      default -> checkQuantiles(point.bounds);
    };
  }

  private static @Nullable String checkExplicit(HistogramPoint point) {
    DoubleList bounds = point.bounds;
    DoubleList counts = point.counts;
    int last = bounds.size() - 1;
    if (counts.size() != bounds.size() + 1 && counts.size() + bounds.size() > 0) {
      return "it must have one bucket count more than it has bounds";
    }
    if (!areCounts(counts)) {
      return "a bucket's count is negative or not finite";
    }
    if (last >= 0 && bounds.get(last) == Double.POSITIVE_INFINITY) {
      // Some senders spell out the bound that the last bucket has anyway.
      counts.set(last, counts.get(last) + counts.get(last + 1));
      counts.truncate(last + 1);
      bounds.truncate(last);
    }
    for (int i = 0; i < bounds.size(); i++) {
      if (!Double.isFinite(bounds.get(i)) || (i > 0 && bounds.get(i) <= bounds.get(i - 1))) {
        return "its bounds must be finite and rising";
      }
    }
    return null;
  }

  private static @Nullable String checkExponential(HistogramPoint point) {
    if (point.scale < MIN_SCALE) {
      return "its scale must be " + MIN_SCALE + " or more";
    }
    if (!areCounts(point.counts) || !areCounts(point.negativeCounts) || !isCount(point.zeroCount)) {
      return "a bucket's count is negative or not finite";
    }
    if (!isCount(point.zeroThreshold)) {
      return "its zero threshold is negative or not finite";
    }
    boolean indexesFit =
        (long) point.offset + point.counts.size() < Integer.MAX_VALUE
            && (long) point.negativeOffset + point.negativeCounts.size() < Integer.MAX_VALUE;
    return indexesFit ? null : "its buckets' indexes do not fit in 32 bits";
  }

  private static @Nullable String checkQuantiles(DoubleList quantiles) {
    for (int i = 0; i < quantiles.size(); i++) {
      if (!(quantiles.get(i) >= 0 && quantiles.get(i) <= 1)) {
        return "a quantile must be from 0 to 1";
      }
    }
    return null;
  }

  private static boolean areCounts(DoubleList counts) {
    for (int i = 0; i < counts.size(); i++) {
      if (!isCount(counts.get(i))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isCount(double value) {
    return value >= 0 && value < Double.POSITIVE_INFINITY;
  }
}
