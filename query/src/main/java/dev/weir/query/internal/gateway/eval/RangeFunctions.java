package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.ApiException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The functions of a range vector. */
final class RangeFunctions {
  /** Gives {@link Series#GAP} for no result. {@code scalars} has the other arguments, in order. */
  interface RangeFunction {
    double apply(Window window, double[] scalars);
  }

  private static final Set<String> KEEP_THE_NAME = Set.of("last_over_time", "__default_over_time");
  private static final Map<String, RangeFunction> BY_NAME = all();

  private RangeFunctions() {}

  static @Nullable RangeFunction find(String name) {
    return BY_NAME.get(name);
  }

  static boolean keepsName(String function) {
    return KEEP_THE_NAME.contains(function);
  }

  private static Map<String, RangeFunction> all() {
    Map<String, RangeFunction> all = new HashMap<>();
    all.put("ewma", (w, s) -> ewma(w, s[0]));
    all.put(
        "__default_over_time",
        (w, s) -> w.endMillis() - w.lastMillis() < s[1] * 1000 ? w.last() : s[0]);
    Statistics.BY_NAME.forEach(
        (name, statistic) ->
            all.put(name + "_over_time", (w, s) -> statistic.applyAsDouble(w.values())));
    all.put("quantile_over_time", (w, s) -> Statistics.quantile(s[0], w.values()));
    all.put("last_over_time", (w, s) -> w.last());
    all.put("present_over_time", (w, s) -> 1);
    all.put("changes", (w, s) -> changes(w, false));
    all.put("resets", (w, s) -> changes(w, true));
    all.put("delta", ofTwo((w, s) -> extrapolated(w, false)));
    all.put("increase", ofTwo((w, s) -> extrapolated(w, true)));
    all.put("rate", ofTwo((w, s) -> extrapolated(w, true) * 1000 / w.rangeMillis()));
    all.put("idelta", ofTwo((w, s) -> w.last() - w.value(w.count() - 2)));
    all.put("irate", ofTwo((w, s) -> instantRate(w)));
    all.put("deriv", ofTwo((w, s) -> line(w).slope()));
    all.put("predict_linear", ofTwo((w, s) -> line(w).at(s[0])));
    return Map.copyOf(all);
  }

  private static RangeFunction ofTwo(RangeFunction function) {
    return (window, scalars) -> window.count() < 2 ? Series.GAP : function.apply(window, scalars);
  }

  /** Starts from the window's first sample, and passes over those that are not finite. */
  private static double ewma(Window window, double span) {
    if (!(span > 1)) {
      throw ApiException.execution("the span of ewma must be above 1");
    }
    double weight = 2 / (span + 1);
    double average = window.value(0);
    for (int i = 1; i < window.count(); i++) {
      double value = window.value(i);
      if (Double.isFinite(value)) {
        average = Double.isFinite(average) ? average + weight * (value - average) : value;
      }
    }
    return average;
  }

  private static double changes(Window window, boolean onlyFalls) {
    int changes = 0;
    for (int i = 1; i < window.count(); i++) {
      double now = window.value(i);
      double before = window.value(i - 1);
      boolean differs = now != before && !(Double.isNaN(now) && Double.isNaN(before));
      changes += (onlyFalls ? now < before : differs) ? 1 : 0;
    }
    return changes;
  }

  private static double instantRate(Window window) {
    int before = window.count() - 2;
    double growth =
        window.last() - (window.last() < window.value(before) ? 0 : window.value(before));
    return growth * 1000 / (window.lastMillis() - window.millis(before));
  }

  /** The change over the samples, stretched to the range's ends where those are near. */
  private static double extrapolated(Window window, boolean counter) {
    double change = window.last() - window.value(0);
    for (int i = 1; counter && i < window.count(); i++) {
      change += window.value(i) < window.value(i - 1) ? window.value(i - 1) : 0;
    }
    double sampled = (double) (window.lastMillis() - window.millis(0));
    double spacing = sampled / (window.count() - 1);
    double before = reach(window.millis(0) - (window.endMillis() - window.rangeMillis()), spacing);
    if (counter && change > 0 && window.value(0) >= 0) {
      // A counter was never below zero.
      before = Math.min(before, sampled * window.value(0) / change);
    }
    double after = reach(window.endMillis() - window.lastMillis(), spacing);
    return change * (sampled + before + after) / sampled;
  }

  private static double reach(long gapMillis, double spacingMillis) {
    return gapMillis < 1.1 * spacingMillis ? (double) gapMillis : spacingMillis / 2;
  }

  /** In seconds from the step. */
  private static Line line(Window window) {
    double[] seconds = new double[window.count()];
    Arrays.setAll(seconds, i -> (window.millis(i) - window.stepMillis()) / 1000.0);
    return Line.leastSquares(seconds, window.values());
  }
}
