package dev.weir.query.internal.promql;

import static dev.weir.query.internal.promql.ValueType.MATRIX;
import static dev.weir.query.internal.promql.ValueType.SCALAR;
import static dev.weir.query.internal.promql.ValueType.STRING;
import static dev.weir.query.internal.promql.ValueType.VECTOR;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions whose calls are checked. A call of any other parses, with any arguments. */
public final class Functions {
  /** Those of Prometheus 2 and 3, the experimental ones included. */
  public static final Functions PROMETHEUS = new Functions(Map.of()).with(builtIn());

  private final Map<String, Signature> byName;

  private Functions(Map<String, Signature> byName) {
    this.byName = byName;
  }

  /** These functions and some more. */
  public Functions with(Collection<Signature> more) {
    Map<String, Signature> all = new HashMap<>(byName);
    more.forEach(signature -> all.put(signature.name(), signature));
    return new Functions(Map.copyOf(all));
  }

  public @Nullable Signature find(String name) {
    return byName.get(name);
  }

  public ValueType typeOf(Expr expr) {
    if (expr instanceof Expr.NumberLiteral) {
      return SCALAR;
    } else if (expr instanceof Expr.StringLiteral) {
      return STRING;
    } else if (expr instanceof Expr.Range || expr instanceof Expr.Subquery) {
      return MATRIX;
    } else if (expr instanceof Expr.Negation negation) {
      return typeOf(negation.operand());
    } else if (expr instanceof Expr.Call call) {
      Signature signature = find(call.function());
      return signature == null ? ValueType.ANY : signature.result();
    } else if (expr instanceof Expr.Binary binary) {
      ValueType right = typeOf(binary.right());
      return right == VECTOR ? VECTOR : combined(typeOf(binary.left()), right);
    }
    return VECTOR;
  }

  static ValueType combined(ValueType left, ValueType right) {
    if (left == VECTOR || right == VECTOR) {
      return VECTOR;
    }
    return left == right ? left : ValueType.ANY;
  }

  private static List<Signature> builtIn() {
    int many = Integer.MAX_VALUE;
    return Stream.of(
            each(
                """
                abs absent acos acosh asin asinh atan atanh ceil cos cosh deg exp floor histogram_avg
                histogram_count histogram_stddev histogram_stdvar histogram_sum ln log10 log2 rad sgn
                sin sinh sort sort_desc sqrt start_timestamp tan tanh timestamp
                """,
                VECTOR,
                VECTOR),
            each(
                """
                absent_over_time avg_over_time changes count_over_time delta deriv first_over_time
                idelta increase irate last_over_time mad_over_time max_over_time min_over_time
                present_over_time rate resets stddev_over_time stdvar_over_time sum_over_time
                ts_of_first_over_time ts_of_last_over_time ts_of_max_over_time ts_of_min_over_time
                """,
                VECTOR,
                MATRIX),
            each(
                    "day_of_month day_of_week day_of_year days_in_month hour minute month year",
                    VECTOR,
                    VECTOR)
                .map(f -> f.withArguments(0, 1)),
            each("end pi range start step time", SCALAR),
            each("max_of min_of", SCALAR, SCALAR, SCALAR),
            each("clamp_max clamp_min", VECTOR, VECTOR, SCALAR),
            each("double_exponential_smoothing holt_winters", VECTOR, MATRIX, SCALAR, SCALAR),
            each("sort_by_label sort_by_label_desc", VECTOR, VECTOR, STRING)
                .map(f -> f.withArguments(1, many)),
            Stream.of(
                Signature.of("clamp", VECTOR, VECTOR, SCALAR, SCALAR),
                Signature.of("histogram_fraction", VECTOR, SCALAR, SCALAR, VECTOR),
                Signature.of("histogram_quantile", VECTOR, SCALAR, VECTOR),
                Signature.of("histogram_quantiles", VECTOR, VECTOR, STRING, SCALAR)
                    .withArguments(3, 12),
                Signature.of("info", VECTOR, VECTOR).withArguments(1, 2),
                Signature.of("label_join", VECTOR, VECTOR, STRING).withArguments(3, many),
                Signature.of("label_replace", VECTOR, VECTOR, STRING).withArguments(5, 5),
                Signature.of("predict_linear", VECTOR, MATRIX, SCALAR),
                Signature.of("quantile_over_time", VECTOR, SCALAR, MATRIX),
                Signature.of("round", VECTOR, VECTOR, SCALAR).withArguments(1, 2),
                Signature.of("scalar", SCALAR, VECTOR),
                Signature.of("vector", VECTOR, SCALAR)))
        .flatMap(group -> group)
        .toList();
  }

  private static Stream<Signature> each(String names, ValueType result, ValueType... parameters) {
    return Arrays.stream(names.strip().split("\\s+"))
        .map(name -> Signature.of(name, result, parameters));
  }
}
