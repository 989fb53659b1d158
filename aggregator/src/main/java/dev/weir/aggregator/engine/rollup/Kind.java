package dev.weir.aggregator.engine.rollup;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.SampleType;

/** What an output keeps and writes. */
public enum Kind {
  COUNTER,
  RATE,
  LEVEL,
  GAUGE,
  STATISTIC,
  SET_SIZE,
  CLASSIC_HISTOGRAM,
  NATIVE_HISTOGRAM,
  PASSED,
  SERIES_RATES;

  static Kind of(SampleType type, Aggregation aggregation) {
    return switch (aggregation) {
      case PASS -> type.isDelta() ? of(type, Aggregation.defaultFor(type)) : PASSED;
      case RATE, INCREASE -> RATE;
      case RATE_SUM, RATE_AVG -> SERIES_RATES;
      case COUNT_SAMPLES, SIGNED_SUM -> COUNTER;
      case COUNT -> type == SampleType.GAUGE ? GAUGE : type == SampleType.SET ? SET_SIZE : COUNTER;
      case HISTOGRAM -> type == SampleType.MEASUREMENT ? NATIVE_HISTOGRAM : sumOf(type);
      case SUM -> sumOf(type);
      case MIN, MAX, LAST, MEAN, QUANTILE, STDEV, VARIANCE, SUMSQ, WINDOW_SUM ->
          type == SampleType.GAUGE ? GAUGE : STATISTIC;
    };
  }

  static Kind sumOf(SampleType type) {
    return switch (type) {
      case CUMULATIVE_COUNTER, DELTA_COUNTER, MEASUREMENT -> COUNTER;
      case GAUGE -> GAUGE;
      case DELTA_GAUGE -> LEVEL;
      case SET -> SET_SIZE;
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM, SUMMARY -> CLASSIC_HISTOGRAM;
      case CUMULATIVE_EXPONENTIAL, DELTA_EXPONENTIAL -> NATIVE_HISTOGRAM;
    };
  }
}
