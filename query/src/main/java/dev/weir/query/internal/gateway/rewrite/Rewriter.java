package dev.weir.query.internal.gateway.rewrite;

import dev.weir.common.config.QueryConfig;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Takes a query from what a user wrote to what reads stored series. Immutable. */
public final class Rewriter {
  private static final Pattern CUSTOM_CALL =
      Pattern.compile(
          Arrays.stream(CustomFunction.values())
              .map(CustomFunction::written)
              .collect(
                  Collectors.joining("|", "(?<![\\w:])(?:", ")\\s*+(?:\\(|by\\b|without\\b)")));

  private final DerivedMetrics metrics;
  private final DerivedLabels labels;

  /** Throws a {@code ConfigException} for mistakes in the PromQL of {@code file}. */
  public Rewriter(QueryConfig config, String file) {
    metrics = new DerivedMetrics(config.derivedMetrics(), file);
    labels = new DerivedLabels(config.derivedLabels());
  }

  /** Throws as the constructor does. */
  public static void check(QueryConfig config, String file) {
    var unused = new Rewriter(config, file);
  }

  public DerivedMetrics metrics() {
    return metrics;
  }

  public DerivedLabels labels() {
    return labels;
  }

  /** Parses with the custom functions, or throws {@link PromQlException}. */
  public static Expr parse(String query) {
    Expr expr = PromQl.parse(query, CustomFunction.WITH_PROMETHEUS);
    expr.walk(node -> checkArguments(query, node));
    return expr;
  }

  /** For text that does not parse: whether it is meant for the gateway, and not for the store. */
  public boolean seemsCustom(String query) {
    return CUSTOM_CALL.matcher(query).find();
  }

  /** As {@link #rewrite}, but with the derived labels left as if they were stored. */
  public Expr expand(Expr expr) {
    return Trees.checkSize(Lowering.apply(Trees.checkSize(metrics.expand(expr))));
  }

  /** What is left of the custom functions in the result is for the gateway to compute. */
  public Expr rewrite(Expr expr) {
    Expr labelled = labels.apply(Trees.checkSize(metrics.expand(expr)));
    return Trees.checkSize(Lowering.apply(Trees.checkSize(labelled)));
  }

  private static void checkArguments(String query, Expr node) {
    CustomFunction function = CustomFunction.of(node);
    List<Expr> arguments = node.children();
    if (function == CustomFunction.EWMA) {
      require(query, arguments.get(1), span -> span > 1, "the span of ewma must be above 1");
    } else if (function == CustomFunction.DEFAULT_OVER_TIME) {
      require(query, arguments.get(2), seconds -> seconds > 0, "the lookback must be above zero");
    } else if (function != null && function.ranks()) {
      require(query, arguments.get(1), n -> n >= 0, "the number of series must be zero or more");
    } else if (function == CustomFunction.HISTOGRAM_QUANTILES) {
      for (Expr quantile : arguments.subList(1, arguments.size())) {
        if (PromQl.constant(quantile).isEmpty()) {
          throw new PromQlException(query, quantile.span().start(), "a quantile must be a number");
        }
      }
    }
  }

  private static void require(String query, Expr argument, DoublePredicate valid, String fault) {
    OptionalDouble value = PromQl.constant(argument);
    if (value.isPresent() && !valid.test(value.getAsDouble())) {
      throw new PromQlException(query, argument.span().start(), fault);
    }
  }
}
