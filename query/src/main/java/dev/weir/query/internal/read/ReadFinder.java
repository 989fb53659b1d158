package dev.weir.query.internal.read;

import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Functions;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Matching;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.Operator;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.Span;
import dev.weir.query.internal.promql.ValueType;
import dev.weir.query.internal.source.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * Passes a {@link Demand} from the top of a query down to its selectors. An aggregation lets series
 * below it be merged, a linear step hands that leave on, and any other step takes it away.
 */
public final class ReadFinder {
  static final Demand WHOLE = Demand.of(Merge.NONE, LabelNeed.ALL, "the query returns each series");

  private static final Set<String> LINEAR =
      Set.of("histogram_count", "histogram_sum", "sort", "sort_desc");

  /** Each has a series for every group of its operand, whatever the values are. */
  private static final Set<String> KEEP_GROUPS =
      Set.of("sum", "max", "min", "avg", "count", "group", "stddev", "stdvar", "quantile");

  private final List<Read> reads = new ArrayList<>();
  private final Set<String> shownLabels;
  private final long rateIntervalMillis;

  ReadFinder(Set<String> shownLabels, long rateIntervalMillis) {
    this.shownLabels = shownLabels;
    this.rateIntervalMillis = rateIntervalMillis;
  }

  /** The reads of a query whose whole answer matters. */
  public static List<Read> of(Expr query) {
    return new ReadFinder(Set.of(), 0).find(query, WHOLE);
  }

  List<Read> find(Expr query, Demand demand) {
    visit(query, demand);
    return reads;
  }

  private void visit(Expr expr, Demand above) {
    boolean mayDropName =
        expr instanceof Expr.Negation || expr instanceof Expr.Call || expr instanceof Expr.Binary;
    Demand demand = mayDropName ? above.overwriting(List.of(Matcher.NAME)) : above;
    if (expr instanceof Expr.Selector selector) {
      add(selector, demand, "", 0);
    } else if (expr instanceof Expr.Range range) {
      add(range.selector(), demand, "a range", millis(range));
    } else if (expr instanceof Expr.Subquery subquery) {
      visit(subquery.operand(), demand.blockedBy("a subquery"));
    } else if (expr instanceof Expr.Negation negation) {
      visit(negation.operand(), demand.negated());
    } else if (expr instanceof Expr.Aggregation aggregation) {
      aggregation(aggregation, demand);
    } else if (expr instanceof Expr.Call call) {
      call(call, demand);
    } else if (expr instanceof Expr.Binary binary) {
      binary(binary, demand);
    }
  }

  private void add(Expr.Selector selector, Demand demand, String function, long rangeMillis) {
    List<String> matched =
        selector.matchers().stream()
            .map(Matcher::label)
            .filter(label -> !label.equals(Matcher.NAME))
            .toList();
    reads.add(
        new Read(
            selector.matchers(),
            demand.needing(matched),
            function,
            rangeMillis,
            rangeMillis > 0 && rangeMillis == rateIntervalMillis,
            shownLabels));
  }

  private static long millis(Expr.Range range) {
    OptionalDouble seconds = PromQl.constant(range.range());
    return seconds.isPresent() ? Math.max(1, Math.round(seconds.getAsDouble() * 1000)) : -1;
  }

  private void aggregation(Expr.Aggregation aggregation, Demand above) {
    String operator = aggregation.operator();
    Grouping grouping = aggregation.grouping();
    if (aggregation.parameter() != null) {
      visit(aggregation.parameter(), WHOLE);
    }
    Merge merge =
        above.merge() == Merge.ANY && KEEP_GROUPS.contains(operator)
            ? Merge.ANY
            : switch (operator) {
              case "sum" -> Merge.SUM;
              case "max" -> Merge.MAX;
              case "min" -> Merge.MIN;
              case "group" -> Merge.ANY;
              default -> Merge.NONE;
            };
    // A sum of sums needs only what the outer one keeps. Under anything else each group counts.
    boolean continues =
        merge != Merge.NONE
            && merge == above.merge()
            && (merge != Merge.ANY || KEEP_GROUPS.contains(operator));
    LabelNeed labels =
        (continues ? above.labels() : above.labels().plus(LabelNeed.ALL)).through(grouping);
    boolean histogram =
        above.histogram() && (grouping.without() || !grouping.labels().contains("le"));
    Demand demand =
        new Demand(
            merge,
            labels,
            "the query's " + operator + " keeps every label that its without does not list",
            continues ? above.overwritten() : Set.of(),
            histogram);
    if (merge == Merge.NONE) {
      demand =
          operator.equals("count")
              ? demand.with(Merge.ANY).needing(LabelNeed.ALL, "the query counts the series")
              : demand.needing(LabelNeed.ALL, "the query applies " + operator + " to each series");
    }
    visit(aggregation.operand(), demand);
  }

  private void call(Expr.Call call, Demand above) {
    String function = call.function();
    List<Expr> arguments = call.arguments();
    if (function.equals("info") && !arguments.isEmpty()) {
      info(arguments);
      return;
    }
    Demand demand = function.startsWith("histogram_") ? above.ofHistograms(true) : above;
    if (function.equals("absent") || function.equals("absent_over_time")) {
      demand = Demand.of(Merge.ANY, LabelNeed.NONE, "");
    } else if (function.equals("label_replace") || function.equals("label_join")) {
      demand = relabelled(call, demand);
    } else if (!keepsDemand(function, demand.merge())) {
      demand = demand.blockedBy(function);
    }
    for (Expr argument : arguments) {
      if (argument instanceof Expr.Range range) {
        add(range.selector(), demand, function, millis(range));
      } else if (argument instanceof Expr.Selector selector && function.endsWith("timestamp")) {
        add(selector, demand, function, 0);
      } else {
        visit(argument, isScalar(argument) ? WHOLE : demand);
      }
    }
  }

  private static boolean keepsDemand(String function, Merge merge) {
    return switch (merge) {
      case SUM -> Read.isRate(function) || LINEAR.contains(function);
      case MAX -> function.equals("max_over_time");
      case MIN -> function.equals("min_over_time");
      case ANY ->
          Read.isRate(function)
              || LINEAR.contains(function)
              || function.equals("present_over_time");
      case NONE -> function.startsWith("sort");
    };
  }

  private static Demand relabelled(Expr.Call call, Demand above) {
    List<String> texts =
        call.arguments().stream()
            .skip(1)
            .map(
                argument ->
                    argument instanceof Expr.StringLiteral text ? text.value() : Variables.ANYTHING)
            .toList();
    if (texts.size() < 3) {
      return above.blockedBy(call.function());
    }
    List<String> sources =
        texts.subList(2, call.function().equals("label_join") ? texts.size() : 3);
    return above
        .needing(sources.stream().filter(label -> !label.isEmpty()).toList())
        .overwriting(List.of(texts.get(0)));
  }

  /** {@code info} joins on job and instance with metrics that the query need not name. */
  private void info(List<Expr> arguments) {
    Demand joined = WHOLE.blockedBy("info").needing(List.of("instance", "job"));
    visit(arguments.get(0), joined);
    List<Matcher> matchers = new ArrayList<>();
    if (arguments.size() > 1 && arguments.get(1) instanceof Expr.Selector selector) {
      matchers.addAll(selector.matchers());
    }
    if (matchers.stream().noneMatch(matcher -> matcher.label().equals(Matcher.NAME))) {
      matchers.add(Matcher.equal(Matcher.NAME, "target_info"));
    }
    visit(new Expr.Selector(matchers, Modifiers.NONE, Span.NONE), joined);
  }

  private void binary(Expr.Binary binary, Demand above) {
    boolean scalarLeft = isScalar(binary.left());
    if (scalarLeft || isScalar(binary.right())) {
      Expr scalar = scalarLeft ? binary.left() : binary.right();
      visit(scalar, WHOLE);
      visit(
          scalarLeft ? binary.right() : binary.left(),
          withScalar(binary, scalar, scalarLeft, above));
      return;
    }
    Matching matching = binary.matching();
    Operator operator = binary.operator();
    LabelNeed paired = LabelNeed.of(matching);
    String why = "the query's " + operator.symbol() + " pairs series by their labels";
    Demand passedOn = above.needing(paired, why);
    if (operator.isSet()) {
      visit(binary.left(), passedOn);
      visit(binary.right(), operator == Operator.OR ? passedOn : Demand.of(Merge.ANY, paired, why));
      return;
    }
    Demand each =
        Demand.of(Merge.NONE, paired.plus(LabelNeed.ALL), why).ofHistograms(above.histogram());
    // All the series of a group are multiplied by the same value, so that is linear in them.
    boolean linear =
        operator == Operator.MULTIPLY
            && !matching.fills()
            && (above.merge() == Merge.SUM || above.merge() == Merge.ANY);
    Demand many =
        linear ? passedOn.overwriting(matching.include()) : each.needing(above.labels().named());
    Demand one = each.needing(matching.include()).ofHistograms(false);
    visit(
        binary.left(),
        switch (matching.group()) {
          case NONE -> each;
          case LEFT -> many;
          case RIGHT -> one;
        });
    visit(
        binary.right(),
        switch (matching.group()) {
          case NONE -> each;
          case LEFT -> one;
          case RIGHT -> many;
        });
  }

  private static Demand withScalar(
      Expr.Binary binary, Expr scalar, boolean scalarLeft, Demand above) {
    Operator operator = binary.operator();
    boolean scales = operator == Operator.MULTIPLY || (operator == Operator.DIVIDE && !scalarLeft);
    double factor = PromQl.constant(scalar).orElse(Double.NaN);
    // Dividing by zero gives NaN for a series at zero, and so for the sum, but not for a rollup.
    boolean degenerate = Double.isInfinite(factor) || (factor == 0 && operator == Operator.DIVIDE);
    if (scales && !degenerate) {
      if (above.merge() == Merge.SUM || above.merge() == Merge.ANY || factor > 0) {
        return above;
      } else if (factor < 0) {
        return above.negated();
      }
    }
    return above.blockedBy(
        (operator.isComparison() ? "the comparison " : "the operator ") + operator.symbol());
  }

  private static boolean isScalar(Expr expr) {
    return Functions.PROMETHEUS.typeOf(expr) == ValueType.SCALAR;
  }
}
