package dev.weir.query.internal.gateway.rewrite;

import com.google.re2j.Pattern;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.Matching;
import dev.weir.query.internal.promql.Operator;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Builds the pieces of PromQL that rewrites are made of. Users' text only ever becomes a string.
 */
public final class Trees {
  /** Matches every value but the empty one, as its first group. */
  static final String ANY_VALUE = "((?s).+)";

  private static final String MARK = "__weir_keep";
  private static final int MAX_NODES = 50_000;

  private Trees() {}

  /** The selectors, in the order of the text. */
  public static List<Expr.Selector> selectors(Expr expr) {
    List<Expr.Selector> found = new ArrayList<>();
    expr.walk(
        node -> {
          if (node instanceof Expr.Selector selector) {
            found.add(selector);
          }
        });
    return found;
  }

  /** A range, step or offset. */
  public static long millis(Expr duration) {
    double seconds =
        PromQl.constant(duration)
            .orElseThrow(() -> ApiException.execution("a duration must be made of numbers here"));
    if (!(Math.abs(seconds) < 1e12)) {
      throw ApiException.execution("a duration or time is out of range");
    }
    return Math.round(seconds * 1000);
  }

  public static Expr aggregate(String operator, Grouping grouping, Expr operand) {
    return new Expr.Aggregation(operator, grouping, null, operand, Span.NONE);
  }

  /** Joins with {@code or}. */
  public static Expr union(List<Expr> parts) {
    return parts.stream().reduce((a, b) -> Expr.Binary.of(a, Operator.OR, b)).orElseThrow();
  }

  /** Sets a label on every series; the empty value removes it. */
  static Expr set(Expr vector, String label, String value) {
    return setIf(vector, label, value, "", "");
  }

  static Expr setIf(Expr vector, String label, String value, String source, String regex) {
    return replace(vector, label, value.replace("$", "$$"), source, regex);
  }

  /** Copies a label on the series that have it. */
  static Expr copy(Expr vector, String label, String source) {
    return replace(vector, label, "$1", source, ANY_VALUE);
  }

  static Expr replace(Expr vector, String label, String template, String source, String regex) {
    return call("label_replace", vector, List.of(label, template, source, regex));
  }

  static Expr call(String function, Expr vector, List<String> strings) {
    List<Expr> arguments = new ArrayList<>(List.of(vector));
    strings.forEach(text -> arguments.add(new Expr.StringLiteral(text, Span.NONE)));
    return new Expr.Call(function, arguments, Grouping.NONE, Span.NONE);
  }

  /**
   * Applies a matcher to a result, for which PromQL has no syntax. The series that fit are marked,
   * and then only the unmarked ones pair with {@code vector(1)}.
   */
  static Expr filter(Expr vector, Matcher matcher) {
    String regex = matcher.op().isRegex() ? matcher.value() : Pattern.quote(matcher.value());
    boolean keepsFitting = matcher.op() == Matcher.Op.EQUAL || matcher.op() == Matcher.Op.MATCHES;
    Expr kept =
        new Expr.Binary(
            keepsFitting ? Operator.UNLESS : Operator.AND,
            setIf(vector, MARK, "1", matcher.label(), regex),
            Expr.Call.of("vector", Expr.NumberLiteral.of(1)),
            false,
            new Matching(true, List.of(MARK), Matching.Group.NONE, List.of(), null, null),
            Span.NONE);
    return keepsFitting ? set(kept, MARK, "") : kept;
  }

  /** The selector that a call of {@code absent} or {@code absent_over_time} takes labels from. */
  static List<Matcher> absentLabels(Expr call) {
    if (!(call instanceof Expr.Call absent) || !absent.function().startsWith("absent")) {
      return List.of();
    }
    Expr argument = absent.arguments().isEmpty() ? absent : absent.arguments().get(0);
    Expr inner = argument instanceof Expr.Range range ? range.selector() : argument;
    List<Matcher> all = inner instanceof Expr.Selector selector ? selector.matchers() : List.of();
    return all.stream()
        .filter(m -> m.op() == Matcher.Op.EQUAL && !m.label().equals(Matcher.NAME))
        .filter(m -> all.stream().filter(other -> other.label().equals(m.label())).count() == 1)
        .toList();
  }

  /** Gives {@code absent} the labels that it can no longer read from a rewritten selector. */
  static Expr withAbsentLabels(Expr rewritten, Expr original) {
    Expr labelled = rewritten;
    for (Matcher matcher : absentLabels(original)) {
      labelled = set(labelled, matcher.label(), matcher.value());
    }
    return labelled;
  }

  /** Rewrites share subtrees, so a short query can stand for a huge one. */
  static Expr checkSize(Expr expr) {
    Deque<Expr> left = new ArrayDeque<>(List.of(expr));
    for (int nodes = 0; !left.isEmpty(); nodes++) {
      if (nodes > MAX_NODES) {
        throw tooLarge();
      }
      left.pop().children().forEach(left::push);
    }
    return expr;
  }

  static ApiException tooLarge() {
    return ApiException.execution(
        "the query is too large once its derived metrics, labels and functions are written out");
  }
}
