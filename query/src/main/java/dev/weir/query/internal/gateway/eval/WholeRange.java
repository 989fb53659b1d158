package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;

/** The custom functions that see a series over the query's whole range at once. */
final class WholeRange {
  private WholeRange() {}

  /**
   * Changes one series in place. NaN and infinite points stay as they are, and count for nothing.
   */
  static void apply(CustomFunction function, Series series) {
    int[] steps =
        Arrays.stream(series.present()).filter(s -> Double.isFinite(series.get(s))).toArray();
    if (steps.length < 2) {
      return;
    }
    BinaryOperator<double[]> fit =
        switch (function) {
          case CUMSUM -> (x, y) -> runningTotal(y);
          case TREND_LINE -> (x, y) -> Arrays.stream(x).map(Line.leastSquares(x, y)::at).toArray();
          case ROBUST_TREND -> (x, y) -> Arrays.stream(x).map(Line.robust(x, y)::at).toArray();
          case PIECEWISE_CONSTANT -> (x, y) -> Levels.fit(y);
          default -> throw new IllegalArgumentException(function.written());
        };
    double[] fitted = fit.apply(Arrays.stream(steps).asDoubleStream().toArray(), series.at(steps));
    for (int i = 0; i < steps.length; i++) {
      series.set(steps[i], fitted[i]);
    }
  }

  /** {@code head_*} and {@code tail_*}. A series of nothing but NaN ranks last in both. */
  static List<Series> rank(CustomFunction function, List<Series> vector, double wanted) {
    if (!(wanted >= 0)) {
      throw ApiException.execution(function.written() + " needs a number of series, zero or more");
    }
    record Scored(Series series, double score) {}
    ToDoubleFunction<double[]> statistic =
        Objects.requireNonNull(
            Statistics.BY_NAME.get(function.written().substring("head_".length())));
    double sign = function.written().startsWith("head_") ? -1 : 1;
    return vector.stream()
        .map(
            series -> {
              double[] numbers =
                  Arrays.stream(series.at(series.present()))
                      .filter(v -> !Double.isNaN(v))
                      .toArray();
              return new Scored(
                  series,
                  numbers.length == 0 ? Double.NaN : sign * statistic.applyAsDouble(numbers));
            })
        .sorted(
            Comparator.comparingDouble(Scored::score)
                .thenComparing(Scored::series, Series.BY_LABELS))
        .limit((long) wanted)
        .map(Scored::series)
        .toList();
  }

  private static double[] runningTotal(double[] values) {
    for (int i = 1; i < values.length; i++) {
      values[i] += values[i - 1];
    }
    return values;
  }
}
