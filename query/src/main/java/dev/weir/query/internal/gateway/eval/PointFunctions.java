package dev.weir.query.internal.gateway.eval;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The functions that take each point by itself. */
final class PointFunctions {
  /** Gives {@link Series#GAP} for no result. {@code scalars} has the other arguments, in order. */
  interface PointFunction {
    double apply(double value, double[] scalars);
  }

  // Beyond it, java.time has no date.
  private static final double MAX_SECONDS = 1e16;
  private static final Map<String, PointFunction> BY_NAME = all();

  private PointFunctions() {}

  static @Nullable PointFunction find(String name) {
    return BY_NAME.get(name);
  }

  private static Map<String, PointFunction> all() {
    Map<String, DoubleUnaryOperator> unary = new HashMap<>();
    unary.put("abs", Math::abs);
    unary.put("ceil", Math::ceil);
    unary.put("floor", Math::floor);
    unary.put("sgn", Math::signum);
    unary.put("sqrt", Math::sqrt);
    unary.put("exp", Math::exp);
    unary.put("ln", Math::log);
    unary.put("log2", v -> Math.log(v) / Math.log(2));
    unary.put("log10", Math::log10);
    unary.put("sin", Math::sin);
    unary.put("cos", Math::cos);
    unary.put("tan", Math::tan);
    unary.put("asin", Math::asin);
    unary.put("acos", Math::acos);
    unary.put("atan", Math::atan);
    unary.put("sinh", Math::sinh);
    unary.put("cosh", Math::cosh);
    unary.put("tanh", Math::tanh);
    unary.put("deg", Math::toDegrees);
    unary.put("rad", Math::toRadians);
    unary.put("minute", date(OffsetDateTime::getMinute));
    unary.put("hour", date(OffsetDateTime::getHour));
    unary.put("day_of_week", date(time -> time.getDayOfWeek().getValue() % 7));
    unary.put("day_of_month", date(OffsetDateTime::getDayOfMonth));
    unary.put("day_of_year", date(OffsetDateTime::getDayOfYear));
    unary.put("days_in_month", date(time -> time.toLocalDate().lengthOfMonth()));
    unary.put("month", date(OffsetDateTime::getMonthValue));
    unary.put("year", date(OffsetDateTime::getYear));
    Map<String, PointFunction> all = new HashMap<>();
    unary.forEach((name, function) -> all.put(name, (v, s) -> function.applyAsDouble(v)));
    all.put("clamp_min", (v, s) -> Math.max(v, s[0]));
    all.put("clamp_max", (v, s) -> Math.min(v, s[0]));
    all.put("clamp", (v, s) -> s[1] < s[0] ? Series.GAP : Math.max(s[0], Math.min(s[1], v)));
    all.put("round", (v, s) -> round(v, s.length == 0 ? 1 : 1 / s[0]));
    return Map.copyOf(all);
  }

  private static double round(double value, double perUnit) {
    return Math.floor(value * perUnit + 0.5) / perUnit;
  }

  private static DoubleUnaryOperator date(ToIntFunction<OffsetDateTime> field) {
    return seconds ->
        Math.abs(seconds) < MAX_SECONDS
            ? field.applyAsInt(Instant.ofEpochSecond((long) seconds).atOffset(ZoneOffset.UTC))
            : Double.NaN;
  }
}
