package dev.weir.query.internal.promql;

import dev.weir.query.internal.promql.Lexer.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Recursive descent over one query, climbing by precedence. */
final class Parser {
  private static final Set<String> PLAIN_AGGREGATIONS =
      Set.of("avg", "count", "group", "max", "min", "stddev", "stdvar", "sum");
  private static final Set<String> AGGREGATIONS_WITH_PARAMETER =
      Set.of("bottomk", "count_values", "limit_ratio", "limitk", "quantile", "topk");
  private static final Set<String> KEYWORDS =
      Set.of(
          "anchored",
          "and",
          "by",
          "fill",
          "fill_left",
          "fill_right",
          "offset",
          "or",
          "smoothed",
          "unless",
          "without");
  private static final Map<String, Integer> DURATION_FUNCTIONS =
      Map.of("step", 0, "range", 0, "max_of", 2, "min_of", 2);

  private final Lexer in;
  private final Clauses clauses;
  private final Functions functions;
  private int nesting;

  Parser(Lexer in, Functions functions) {
    this.in = in;
    this.clauses = new Clauses(in);
    this.functions = functions;
  }

  Expr query() {
    Expr expr = expression(0);
    if (in.peek().kind() != Kind.END) {
      throw in.unexpected("an operator or the end of the query");
    }
    checkHeight(expr, 1);
    return expr;
  }

  /** An expression whose operators all have at least this precedence. */
  private Expr expression(int precedence) {
    int start = in.peek().start();
    if (nesting++ > PromQl.MAX_NESTING) {
      throw in.error(start, "the query is nested more than " + PromQl.MAX_NESTING + " deep");
    }
    Expr left = in.at("-") || in.at("+") ? signed() : modified();
    for (Operator operator;
        (operator = Operator.of(in.peek().text())) != null
            && operator.precedence() >= precedence; ) {
      in.take();
      boolean bool = in.accept("bool");
      Matching matching = clauses.matching();
      Expr right = expression(operator.precedence() + (operator == Operator.POWER ? 0 : 1));
      left = new Expr.Binary(operator, left, right, bool, matching, in.from(start));
    }
    nesting--;
    return left;
  }

  private Expr signed() {
    Lexer.Token sign = in.take();
    return signed(sign, expression(Operator.POWER.precedence()));
  }

  private Expr signed(Lexer.Token sign, Expr operand) {
    if (!(operand instanceof Expr.Binary || operand instanceof Expr.Negation)) {
      ValueType type = functions.typeOf(operand);
      if (type == ValueType.STRING || type == ValueType.MATRIX) {
        throw in.error(sign.start(), "a sign cannot stand before " + type.description());
      }
    }
    if (sign.text().equals("+")) {
      return operand;
    }
    Span span = in.from(sign.start());
    return operand instanceof Expr.NumberLiteral number
        ? new Expr.NumberLiteral(-number.value(), number.duration(), span)
        : new Expr.Negation(operand, span);
  }

  /** An operand with its range, offset and the like. */
  private Expr modified() {
    int start = in.peek().start();
    boolean enclosed = in.at("(");
    Expr expr = operand();
    while (true) {
      if (in.at("[")) {
        expr = range(expr, enclosed, start);
        enclosed = false;
      } else if (in.at("offset") || in.at("@") || in.at("anchored") || in.at("smoothed")) {
        expr = modify(expr, enclosed, start);
      } else {
        return expr;
      }
    }
  }

  private Expr operand() {
    int start = in.peek().start();
    if (in.accept("(")) {
      Expr inner = expression(0);
      in.expect(")");
      return inner;
    } else if (clauses.atNumber()) {
      return clauses.number();
    } else if (in.peek().kind() == Kind.STRING) {
      return new Expr.StringLiteral(in.takeString(), in.from(start));
    } else if (in.at("{")) {
      return clauses.selector(null, start);
    } else if (in.peek().kind() != Kind.WORD || !Clauses.canNameMetric(in.peek().text())) {
      throw in.unexpected("an expression");
    }
    Lexer.Token word = in.take();
    String lower = word.lowerCase();
    if (in.at("(") || clauses.atGrouping()) {
      if (PLAIN_AGGREGATIONS.contains(lower) || AGGREGATIONS_WITH_PARAMETER.contains(lower)) {
        return aggregation(call(lower, true, start));
      }
      Signature signature = functions.find(word.text());
      boolean grouped = signature != null && signature.grouped();
      if ((grouped || in.at("(")) && !lower.contains(":") && !KEYWORDS.contains(lower)) {
        return call(word.text(), grouped, start);
      }
    }
    return clauses.selector(word.text(), start);
  }

  private Expr.Call call(String name, boolean grouped, int start) {
    Grouping grouping = grouped && clauses.atGrouping() ? clauses.grouping() : null;
    List<Expr> arguments = new ArrayList<>();
    in.expect("(");
    if (!in.at(")")) {
      do {
        arguments.add(expression(0));
      } while (in.accept(","));
    }
    in.expect(")");
    if (grouping == null) {
      grouping = grouped && clauses.atGrouping() ? clauses.grouping() : Grouping.NONE;
    }
    return new Expr.Call(name, arguments, grouping, in.from(start));
  }

  private Expr aggregation(Expr.Call call) {
    List<Expr> arguments = call.arguments();
    int wanted = PLAIN_AGGREGATIONS.contains(call.function()) ? 1 : 2;
    if (arguments.size() != wanted) {
      throw in.error(
          call.span().start(),
          "%s takes %d argument(s), not %d".formatted(call.function(), wanted, arguments.size()));
    }
    return new Expr.Aggregation(
        call.function(),
        call.grouping(),
        wanted == 2 ? arguments.get(0) : null,
        arguments.get(wanted - 1),
        call.span());
  }

  private Expr range(Expr operand, boolean enclosed, int start) {
    int bracket = in.take().start();
    Expr range = positiveDuration();
    if (in.accept(":")) {
      Expr step = in.at("]") ? null : positiveDuration();
      in.expect("]");
      return new Expr.Subquery(operand, range, step, Modifiers.NONE, in.from(start));
    }
    in.expect("]");
    if (enclosed || !(operand instanceof Expr.Selector selector)) {
      throw in.error(bracket, "only a selector can have a range; a subquery is written [5m:]");
    }
    if (selector.modifiers().offset() != null || selector.modifiers().at() != null) {
      throw in.error(bracket, "the range must come before offset and @");
    }
    return new Expr.Range(selector, range, in.from(start));
  }

  private Expr modify(Expr expr, boolean enclosed, int start) {
    if (!enclosed && expr instanceof Expr.Selector selector) {
      return new Expr.Selector(selector.matchers(), modifier(selector.modifiers()), in.from(start));
    } else if (!enclosed && expr instanceof Expr.Range range) {
      Expr.Selector selector = range.selector();
      return new Expr.Range(
          selector.withModifiers(modifier(selector.modifiers())), range.range(), in.from(start));
    } else if (!enclosed && expr instanceof Expr.Subquery sub && (in.at("offset") || in.at("@"))) {
      return new Expr.Subquery(
          sub.operand(), sub.range(), sub.step(), modifier(sub.modifiers()), in.from(start));
    }
    throw in.error(in.peek().start(), in.peek().text() + " must follow a selector");
  }

  private Modifiers modifier(Modifiers before) {
    Lexer.Token keyword = in.take();
    String word = keyword.lowerCase();
    if (word.equals("offset") && before.offset() == null) {
      return before.withOffset(offset());
    } else if (word.equals("@") && before.at() == null) {
      return before.withAt(moment());
    } else if (word.equals("anchored") && before.edges() != Modifiers.Edges.SMOOTHED) {
      return new Modifiers(before.offset(), before.at(), Modifiers.Edges.ANCHORED);
    } else if (word.equals("smoothed") && before.edges() != Modifiers.Edges.ANCHORED) {
      return new Modifiers(before.offset(), before.at(), Modifiers.Edges.SMOOTHED);
    }
    throw in.error(keyword.start(), word + " repeats or contradicts an earlier modifier");
  }

  private Expr moment() {
    int start = in.peek().start();
    if (in.at("start") || in.at("end")) {
      String function = in.take().lowerCase();
      in.expect("(");
      in.expect(")");
      return new Expr.Call(function, List.of(), Grouping.NONE, in.from(start));
    }
    Expr.NumberLiteral seconds = clauses.signedNumber();
    if (!(Math.abs(seconds.value()) < 0x1p63)) {
      throw in.error(start, "the time after @ is out of range");
    }
    return seconds;
  }

  /** One term, so that {@code x offset 1m + 2} adds to the series. */
  private Expr offset() {
    if (in.at("(")) {
      // Prometheus reads on after a parenthesis: "offset (1m) + 2" is an offset of 62 seconds.
      return duration(expression(Operator.ADD.precedence()));
    }
    Lexer.Token sign = in.at("-") || in.at("+") ? in.take() : null;
    if (in.peek().kind() == Kind.WORD
        && !clauses.atNumber()
        && !DURATION_FUNCTIONS.containsKey(in.peek().lowerCase())) {
      throw in.unexpected("a duration");
    }
    Expr term = operand();
    return duration(sign == null ? term : signed(sign, term));
  }

  private Expr positiveDuration() {
    Expr duration = duration(expression(0));
    if (duration instanceof Expr.NumberLiteral number && !(number.value() > 0)) {
      throw in.error(number.span().start(), "a range or step must be above zero");
    }
    return duration;
  }

  private Expr duration(Expr expr) {
    checkHeight(expr, PromQl.MAX_HEIGHT - PromQl.MAX_NESTING);
    expr.walk(
        node -> {
          if (!canBeInDuration(node)) {
            throw in.error(
                node.span().start(), "expected a duration of at most 292 years, such as 5m");
          }
        });
    return expr;
  }

  private static boolean canBeInDuration(Expr node) {
    if (node instanceof Expr.NumberLiteral number) {
      return Math.abs(number.value()) <= Numbers.MAX_SECONDS;
    } else if (node instanceof Expr.Call call) {
      return DURATION_FUNCTIONS.getOrDefault(call.function().toLowerCase(Locale.ROOT), -1)
          == call.arguments().size();
    } else if (node instanceof Expr.Binary binary) {
      Operator operator = binary.operator();
      boolean byZero =
          (operator == Operator.DIVIDE || operator == Operator.MODULO)
              && binary.right() instanceof Expr.NumberLiteral divisor
              && divisor.value() == 0;
      return operator.precedence() >= Operator.ADD.precedence()
          && operator != Operator.ATAN2
          && !byZero
          && !binary.bool()
          && binary.matching().equals(Matching.NONE);
    }
    return node instanceof Expr.Negation;
  }

  private void checkHeight(Expr expr, int depth) {
    if (depth > PromQl.MAX_HEIGHT) {
      throw in.error(expr.span().start(), "the query chains too many operators");
    }
    for (Expr child : expr.children()) {
      checkHeight(child, depth + 1);
    }
  }
}
