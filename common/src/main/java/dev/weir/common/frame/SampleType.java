package dev.weir.common.frame;

/** What a family's samples mean. The order is part of the wire format: add at the end only. */
public enum SampleType {
  CUMULATIVE_COUNTER,
  DELTA_COUNTER,
  /** Also non-monotonic cumulative sums. */
  GAUGE,
  /** Changes, up or down, to a level that is written as a gauge: non-monotonic delta sums. */
  DELTA_GAUGE,
  /** Single observations, such as StatsD timers. */
  MEASUREMENT,
  /** Members of a set, each as a hash. */
  SET,
  CUMULATIVE_HISTOGRAM,
  DELTA_HISTOGRAM,
  CUMULATIVE_EXPONENTIAL,
  DELTA_EXPONENTIAL,
  /** A cumulative count and sum. Passed summaries carry their quantiles too. */
  SUMMARY;

  /** Whether such a sample counts twice when delivered twice, so that its request needs an id. */
  public boolean isDelta() {
    return switch (this) {
      case DELTA_COUNTER, DELTA_GAUGE, MEASUREMENT, SET, DELTA_HISTOGRAM, DELTA_EXPONENTIAL -> true;
      case CUMULATIVE_COUNTER, GAUGE, CUMULATIVE_HISTOGRAM, CUMULATIVE_EXPONENTIAL, SUMMARY ->
          false;
    };
  }
}
