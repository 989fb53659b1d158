package dev.weir.query.internal.gateway.rewrite;

import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Modifiers;
import dev.weir.query.internal.promql.Operator;
import dev.weir.query.internal.promql.PromQl;
import java.util.Set;

/**
 * Applies {@code offset} and {@code @} to a whole expression; PromQL has them on selectors only.
 */
final class TimeShift {
  private static final Set<String> READ_THE_CLOCK =
      Set.of(
          "day_of_month",
          "day_of_week",
          "day_of_year",
          "days_in_month",
          "hour",
          "minute",
          "month",
          "year");

  private final Modifiers outer;

  private TimeShift(Modifiers outer) {
    this.outer = outer;
  }

  static Expr apply(Expr expr, Modifiers outer) {
    return outer.equals(Modifiers.NONE) ? expr : new TimeShift(outer).shift(expr);
  }

  private Expr shift(Expr expr) {
    if (expr instanceof Expr.Selector selector) {
      Modifiers own = combine(selector.modifiers());
      return selector.withModifiers(
          outer.edges() == Modifiers.Edges.PLAIN
              ? own
              : new Modifiers(own.offset(), own.at(), outer.edges()));
    } else if (expr instanceof Expr.Subquery sub) {
      // Its operand follows the subquery's own clock.
      return new Expr.Subquery(
          sub.operand(), sub.range(), sub.step(), combine(sub.modifiers()), sub.span());
    } else if (expr instanceof Expr.Call call && call.arguments().isEmpty()) {
      if (READ_THE_CLOCK.contains(call.function())) {
        return Expr.Call.of(call.function(), Expr.Call.of("vector", time()));
      }
      return call.function().equals("time") ? time() : call;
    }
    return expr.mapChildren(this::shift);
  }

  private Expr time() {
    Expr now = outer.at() == null ? Expr.Call.of("time") : outer.at();
    Expr offset = outer.offset();
    return offset == null
        ? now
        : Expr.Binary.of(
            now, Operator.SUBTRACT, Expr.NumberLiteral.of(Trees.millis(offset) / 1000.0));
  }

  private Modifiers combine(Modifiers inner) {
    if (inner.at() != null) {
      return inner;
    }
    Expr first = inner.offset();
    Expr second = outer.offset();
    if (first == null || second == null) {
      return inner.withAt(outer.at()).withOffset(first == null ? second : first);
    }
    Expr sum = Expr.Binary.of(first, Operator.ADD, second);
    if (PromQl.constant(sum).isPresent()) {
      long millis = Trees.millis(sum);
      return inner
          .withAt(outer.at())
          .withOffset(millis == 0 ? null : Expr.NumberLiteral.ofMillis(millis));
    }
    return inner.withAt(outer.at()).withOffset(sum);
  }
}
