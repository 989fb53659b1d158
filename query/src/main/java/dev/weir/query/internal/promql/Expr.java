package dev.weir.query.internal.promql;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A node of a query. Parentheses leave no node: the printer puts in those that are needed.
 *
 * <p>A duration (a range, step or offset) is a scalar expression in seconds. It is usually one
 * {@link NumberLiteral}; {@link PromQl#constant} works out the others. Equality includes positions,
 * so compare what {@link PromQl#print} gives.
 */
public sealed interface Expr {
  Span span();

  /** The operands, in the order of the text. Durations are not among them. */
  default List<Expr> children() {
    return List.of();
  }

  /** This node with each of its {@link #children} replaced. */
  default Expr mapChildren(UnaryOperator<Expr> change) {
    return this;
  }

  /** Replaces every node, from the leaves up. What {@code change} returns is not visited again. */
  default Expr rewrite(UnaryOperator<Expr> change) {
    return change.apply(mapChildren(child -> child.rewrite(change)));
  }

  /** Visits this node, then all below it. */
  default void walk(Consumer<Expr> visitor) {
    visitor.accept(this);
    for (Expr child : children()) {
      child.walk(visitor);
    }
  }

  /** A number; {@code duration} says that it was written with units, as in {@code 5m}. */
  record NumberLiteral(double value, boolean duration, Span span) implements Expr {
    public static NumberLiteral of(double value) {
      return new NumberLiteral(value, false, Span.NONE);
    }

    public static NumberLiteral ofMillis(long millis) {
      return new NumberLiteral(millis / 1000.0, true, Span.NONE);
    }
  }

  /** A string, without its quotes and escapes. */
  record StringLiteral(String value, Span span) implements Expr {}

  /** An instant selector. The metric's name is a matcher of {@code __name__}, however written. */
  record Selector(List<Matcher> matchers, Modifiers modifiers, Span span) implements Expr {
    public Selector {
      matchers = List.copyOf(matchers);
    }

    /** The one metric that this selects, or null if it has no such matcher. */
    public @Nullable String name() {
      for (Matcher matcher : matchers) {
        if (matcher.label().equals(Matcher.NAME) && matcher.op() == Matcher.Op.EQUAL) {
          return matcher.value();
        }
      }
      return null;
    }

    public Selector withMatchers(List<Matcher> matchers) {
      return new Selector(matchers, modifiers, span);
    }

    public Selector withModifiers(Modifiers modifiers) {
      return new Selector(matchers, modifiers, span);
    }
  }

  /**
   * {@code selector[range]}; the selector holds the modifiers. When a rewrite makes something else
   * of the selector, this becomes a subquery at the store's default step.
   */
  record Range(Selector selector, Expr range, Span span) implements Expr {
    @Override
    public List<Expr> children() {
      return List.of(selector);
    }

    @Override
    public Expr mapChildren(UnaryOperator<Expr> change) {
      Expr changed = change.apply(selector);
      return changed instanceof Selector still
          ? new Range(still, range, span)
          : new Subquery(changed, range, null, Modifiers.NONE, span);
    }
  }

  /** {@code operand[range:step]}. */
  record Subquery(Expr operand, Expr range, @Nullable Expr step, Modifiers modifiers, Span span)
      implements Expr {
    @Override
    public List<Expr> children() {
      return List.of(operand);
    }

    @Override
    public Expr mapChildren(UnaryOperator<Expr> change) {
      return new Subquery(change.apply(operand), range, step, modifiers, span);
    }
  }

  /** A function call. Only a {@link Signature#grouped} function can have a grouping. */
  record Call(String function, List<Expr> arguments, Grouping grouping, Span span) implements Expr {
    public Call {
      arguments = List.copyOf(arguments);
    }

    public static Call of(String function, Expr... arguments) {
      return new Call(function, List.of(arguments), Grouping.NONE, Span.NONE);
    }

    @Override
    public List<Expr> children() {
      return arguments;
    }

    @Override
    public Expr mapChildren(UnaryOperator<Expr> change) {
      return new Call(function, arguments.stream().map(change).toList(), grouping, span);
    }
  }

  /** {@code sum}, {@code topk} and the like; the operator is in lower case. */
  record Aggregation(
      String operator, Grouping grouping, @Nullable Expr parameter, Expr operand, Span span)
      implements Expr {
    @Override
    public List<Expr> children() {
      return parameter == null ? List.of(operand) : List.of(parameter, operand);
    }

    @Override
    public Expr mapChildren(UnaryOperator<Expr> change) {
      Expr changed = parameter == null ? null : change.apply(parameter);
      return new Aggregation(operator, grouping, changed, change.apply(operand), span);
    }
  }

  /** {@code left operator right}. */
  record Binary(
      Operator operator, Expr left, Expr right, boolean bool, Matching matching, Span span)
      implements Expr {
    public static Binary of(Expr left, Operator operator, Expr right) {
      return new Binary(operator, left, right, false, Matching.NONE, Span.NONE);
    }

    @Override
    public List<Expr> children() {
      return List.of(left, right);
    }

    @Override
    public Expr mapChildren(UnaryOperator<Expr> change) {
      return new Binary(operator, change.apply(left), change.apply(right), bool, matching, span);
    }
  }

  /** Unary minus. A unary plus leaves no node, and a negative number is a literal. */
  record Negation(Expr operand, Span span) implements Expr {
    @Override
    public List<Expr> children() {
      return List.of(operand);
    }

    @Override
    public Expr mapChildren(UnaryOperator<Expr> change) {
      return new Negation(change.apply(operand), span);
    }
  }
}
