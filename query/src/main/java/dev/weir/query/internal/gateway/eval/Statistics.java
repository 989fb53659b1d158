package dev.weir.query.internal.gateway.eval;

import java.util.Arrays;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Reduces some values, at least one, to one, as Prometheus does. */
final class Statistics {
  /** By the name that an aggregation has, and that {@code _over_time} or {@code head_} joins. */
  static final Map<String, ToDoubleFunction<double[]>> BY_NAME =
      Map.of(
          "sum", Statistics::sum,
          "avg", Statistics::mean,
          "min", values -> extreme(values, -1),
          "max", values -> extreme(values, 1),
          "count", values -> values.length,
          "stdvar", Statistics::variance,
          "stddev", values -> Math.sqrt(variance(values)));

  private Statistics() {}

  static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  static double mean(double[] values) {
    return sum(values) / values.length;
  }

  static double median(double[] values) {
    return quantile(0.5, values);
  }

  static double quantile(double q, double[] values) {
    if (!(q >= 0 && q <= 1)) {
      return q * Double.POSITIVE_INFINITY;
    }
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    // Java sorts NaN last and Prometheus first, so the ranks are counted from the first NaN.
    int nans = (int) Arrays.stream(sorted).filter(Double::isNaN).count();
    int n = sorted.length;
    double rank = q * (n - 1);
    int lower = (int) rank;
    double weight = rank - lower;
    double below = sorted[(lower + n - nans) % n];
    return weight == 0 ? below : below * (1 - weight) + sorted[(lower + 1 + n - nans) % n] * weight;
  }

  /** Welford's method, by which equal values give exactly zero. */
  private static double variance(double[] values) {
    double mean = 0;
    double squares = 0;
    for (int i = 0; i < values.length; i++) {
      double distance = values[i] - mean;
      mean += distance / (i + 1);
      squares += distance * (values[i] - mean);
    }
    return squares / values.length;
  }

  /** NaN only if all are. */
  private static double extreme(double[] values, int sign) {
    double best = values[0];
    for (double value : values) {
      if (sign * value > sign * best || Double.isNaN(best)) {
        best = value;
      }
    }
    return best;
  }
}
