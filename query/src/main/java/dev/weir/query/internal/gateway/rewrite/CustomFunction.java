package dev.weir.query.internal.gateway.rewrite;

import static dev.weir.query.internal.promql.ValueType.MATRIX;
import static dev.weir.query.internal.promql.ValueType.SCALAR;
import static dev.weir.query.internal.promql.ValueType.VECTOR;

import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Functions;
import dev.weir.query.internal.promql.Signature;
import dev.weir.query.internal.promql.ValueType;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The functions that the gateway adds to PromQL. */
public enum CustomFunction {
  CARDINALITY_ESTIMATE(signature("cardinality_estimate", VECTOR).withGrouping()),
  HISTOGRAM_QUANTILES(signature("__histogram_quantiles", VECTOR, SCALAR).withArguments(2, 33)),
  SUM_PER_SECOND(signature("sum_per_second", MATRIX)),
  ZSCORE(signature("zscore", VECTOR).withGrouping()),
  CUMSUM(signature("cumsum", VECTOR)),
  DEFAULT_OVER_TIME(signature("__default_over_time", MATRIX, SCALAR, SCALAR)),
  EWMA(signature("ewma", MATRIX, SCALAR)),
  HISTOGRAM_OBSERVATIONS(signature("__histogram_observations", SCALAR, SCALAR, VECTOR)),
  PIECEWISE_CONSTANT(signature("piecewise_constant", VECTOR)),
  ROBUST_TREND(signature("robust_trend", VECTOR)),
  TREND_LINE(signature("trend_line", VECTOR)),
  HEAD_AVG(signature("head_avg", VECTOR, SCALAR)),
  HEAD_COUNT(signature("head_count", VECTOR, SCALAR)),
  HEAD_MAX(signature("head_max", VECTOR, SCALAR)),
  HEAD_MIN(signature("head_min", VECTOR, SCALAR)),
  HEAD_SUM(signature("head_sum", VECTOR, SCALAR)),
  TAIL_AVG(signature("tail_avg", VECTOR, SCALAR)),
  TAIL_COUNT(signature("tail_count", VECTOR, SCALAR)),
  TAIL_MAX(signature("tail_max", VECTOR, SCALAR)),
  TAIL_MIN(signature("tail_min", VECTOR, SCALAR)),
  TAIL_SUM(signature("tail_sum", VECTOR, SCALAR));

  /** Prometheus's functions and these. */
  public static final Functions WITH_PROMETHEUS =
      Functions.PROMETHEUS.with(Arrays.stream(values()).map(f -> f.signature).toList());

  private static final Map<String, CustomFunction> BY_NAME =
      Arrays.stream(values())
          .collect(Collectors.toUnmodifiableMap(CustomFunction::written, Function.identity()));

  @SuppressWarnings("ImmutableEnumChecker") // Its list is a copy that cannot be changed.
  private final Signature signature;

  CustomFunction(Signature signature) {
    this.signature = signature;
  }

  /** The function that this node calls, if it is one of these. */
  public static @Nullable CustomFunction of(Expr expr) {
    return expr instanceof Expr.Call call ? BY_NAME.get(call.function()) : null;
  }

  /** Whether the node, or one below it, calls one of these. */
  public static boolean occursIn(Expr expr) {
    return of(expr) != null || expr.children().stream().anyMatch(CustomFunction::occursIn);
  }

  public String written() {
    return signature.name();
  }

  /** Whether it chooses series, and returns them in the order of their rank. */
  public boolean ranks() {
    return written().startsWith("head_") || written().startsWith("tail_");
  }

  private static Signature signature(String name, ValueType... parameters) {
    return Signature.of(name, VECTOR, parameters);
  }
}
