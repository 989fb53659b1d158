package dev.weir.query.internal.gateway.rewrite;

import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.SampleText;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matching;
import dev.weir.query.internal.promql.Operator;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;

/** Replaces the custom functions that PromQL can express, so that they run in the store. */
final class Lowering {
  private static final String QUANTILE_LABEL = "__hist_quantile__";

  private Lowering() {}

  static Expr apply(Expr expr) {
    return expr.rewrite(node -> node instanceof Expr.Call call ? lower(call) : node);
  }

  private static Expr lower(Expr.Call call) {
    CustomFunction function = CustomFunction.of(call);
    List<Expr> arguments = call.arguments();
    if (function == null) {
      return isPortableQuantiles(call) ? namedQuantiles(arguments) : call;
    }
    return switch (function) {
      case CARDINALITY_ESTIMATE -> Trees.aggregate("count", call.grouping(), arguments.get(0));
      case SUM_PER_SECOND -> sumPerSecond(arguments.get(0));
      case ZSCORE -> Trees.checkSize(zscore(arguments.get(0), call.grouping()));
      case HISTOGRAM_QUANTILES ->
          quantiles(
              arguments.get(0),
              QUANTILE_LABEL,
              arguments.subList(1, arguments.size()),
              Lowering::threeDecimals);
      default -> call;
    };
  }

  private static Expr sumPerSecond(Expr window) {
    Expr range;
    if (window instanceof Expr.Range selected) {
      range = selected.range();
    } else if (window instanceof Expr.Subquery subquery) {
      range = subquery.range();
    } else {
      throw ApiException.execution("sum_per_second takes a range or a subquery");
    }
    OptionalDouble seconds = PromQl.constant(range);
    return Expr.Binary.of(
        Expr.Call.of("sum_over_time", window),
        Operator.DIVIDE,
        seconds.isPresent() ? Expr.NumberLiteral.of(seconds.getAsDouble()) : range);
  }

  private static Expr zscore(Expr vector, Grouping group) {
    Matching toGroup =
        new Matching(!group.without(), group.labels(), Matching.Group.LEFT, List.of(), null, null);
    Expr mean = Trees.aggregate("avg", group, vector);
    Expr spread = Trees.aggregate("stddev", group, vector);
    Expr distance = new Expr.Binary(Operator.SUBTRACT, vector, mean, false, toGroup, Span.NONE);
    Expr score = new Expr.Binary(Operator.DIVIDE, distance, spread, false, toGroup, Span.NONE);
    // The mean of equal values can be a rounding away from them, which would score as infinite.
    // "% Inf" makes NaN of that, and changes no finite number.
    return Expr.Binary.of(score, Operator.MODULO, Expr.NumberLiteral.of(Double.POSITIVE_INFINITY));
  }

  /** Most stores lack {@code histogram_quantiles}, or have it behind a flag. */
  private static boolean isPortableQuantiles(Expr.Call call) {
    return call.function().equals("histogram_quantiles")
        && call.arguments().get(1) instanceof Expr.StringLiteral
        && call.arguments().stream().skip(2).allMatch(q -> PromQl.constant(q).isPresent());
  }

  private static Expr namedQuantiles(List<Expr> arguments) {
    return quantiles(
        arguments.get(0),
        ((Expr.StringLiteral) arguments.get(1)).value(),
        arguments.subList(2, arguments.size()),
        q -> SampleText.format(q).replaceFirst("^-?\\d+$", "$0.0"));
  }

  private static Expr quantiles(
      Expr histograms, String label, List<Expr> quantiles, DoubleFunction<String> text) {
    List<Expr> parts = new ArrayList<>();
    for (Expr quantile : quantiles) {
      double value =
          PromQl.constant(quantile)
              .orElseThrow(() -> ApiException.execution("a quantile must be a number"));
      Expr one = Expr.Call.of("histogram_quantile", Expr.NumberLiteral.of(value), histograms);
      parts.add(Trees.set(one, label, text.apply(value)));
    }
    return Trees.checkSize(Trees.union(parts));
  }

  /** Longer where three decimals would make 0.9999 look like 1. */
  private static String threeDecimals(double quantile) {
    String rounded = String.format(Locale.ROOT, "%.3f", quantile);
    return Double.isFinite(quantile) && Double.parseDouble(rounded) == quantile
        ? rounded
        : SampleText.format(quantile);
  }
}
