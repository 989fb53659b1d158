package dev.weir.common.frame;

/** What an output makes of its samples. The order is part of the wire format. */
public enum Aggregation {
  /** On histograms and summaries, their merger. */
  SUM,
  /** Distinct input series; on a set, its distinct members. */
  COUNT,
  COUNT_SAMPLES,
  MIN,
  MAX,
  LAST,
  MEAN,
  /** {@code pNN} and {@code median}; the recipe has the quantile. */
  QUANTILE,
  STDEV,
  SUMSQ,
  HISTOGRAM,
  /** The window's increase for each second, as a gauge; on measurements, of their number. */
  RATE,
  /** The series as it came; deltas become cumulative. */
  PASS,
  /** The window's increase, as a gauge: {@link #RATE} before it is divided by the seconds. */
  INCREASE,
  /** The sum of each input series' rate between its own points, as a gauge. */
  RATE_SUM,
  /** The mean of the same. */
  RATE_AVG,
  VARIANCE,
  /** The sum of one window's measurements, as a gauge. */
  WINDOW_SUM,
  /** The running total of measurements, which falls with a negative one. */
  SIGNED_SUM;

  /** The aggregation of a series that no rule claims, or whose rule names none. */
  public static Aggregation defaultFor(SampleType type) {
    return switch (type) {
      case MEASUREMENT -> HISTOGRAM;
      case SET -> COUNT;
      default -> SUM;
    };
  }

  public boolean appliesTo(SampleType type) {
    if (this == PASS || this == COUNT) {
      return true;
    }
    if (this == RATE_SUM || this == RATE_AVG) {
      return type == SampleType.CUMULATIVE_COUNTER || type == SampleType.DELTA_COUNTER;
    }
    if (this == WINDOW_SUM || this == SIGNED_SUM) {
      return type == SampleType.MEASUREMENT;
    }
    return switch (type) {
      case MEASUREMENT -> true;
      case SET -> false;
      case DELTA_GAUGE -> this == SUM;
      case GAUGE -> this != HISTOGRAM && this != RATE && this != INCREASE;
      case CUMULATIVE_COUNTER -> this == SUM || this == RATE || this == INCREASE;
      case DELTA_COUNTER ->
          this == SUM || this == RATE || this == INCREASE || this == COUNT_SAMPLES;
      case SUMMARY -> this == SUM;
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM -> this == SUM || this == HISTOGRAM;
      case CUMULATIVE_EXPONENTIAL, DELTA_EXPONENTIAL ->
          this == SUM || this == HISTOGRAM || this == QUANTILE || this == MEAN;
    };
  }
}
