package dev.weir.query.internal.promql;

import dev.weir.query.internal.promql.Lexer.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the parts of a query that hold no expression: matchers, label lists and numbers. */
final class Clauses {
  /** Words that can name neither a metric nor, in a list, a label unless they are quoted. */
  private static final Set<String> NUMBER_WORDS = Set.of("inf", "nan");

  private static final Set<String> NO_METRIC =
      Set.of("atan2", "bool", "group_left", "group_right", "ignoring", "on");

  private final Lexer in;

  Clauses(Lexer in) {
    this.in = in;
  }

  static boolean canNameMetric(String word) {
    String lower = word.toLowerCase(Locale.ROOT);
    return !NO_METRIC.contains(lower) && !NUMBER_WORDS.contains(lower);
  }

  static boolean canNameListedLabel(String word) {
    String lower = word.toLowerCase(Locale.ROOT);
    return !NUMBER_WORDS.contains(lower) && !lower.equals("without");
  }

  boolean atNumber() {
    return in.peek().kind() == Kind.NUMBER || in.at("inf") || in.at("nan");
  }

  Expr.NumberLiteral number() {
    if (!atNumber()) {
      throw in.unexpected("a number or a duration");
    }
    Lexer.Token token = in.take();
    if (token.kind() == Kind.WORD) {
      double value = token.lowerCase().equals("inf") ? Double.POSITIVE_INFINITY : Double.NaN;
      return new Expr.NumberLiteral(value, false, token.span());
    }
    Expr.NumberLiteral number = Numbers.parse(token.text(), token.span());
    if (number == null) {
      throw in.error(
          token.start(), Lexer.shown(token.text()) + " is not a valid number or duration");
    }
    return number;
  }

  Expr.NumberLiteral signedNumber() {
    int start = in.peek().start();
    boolean negative = !in.accept("+") && in.accept("-");
    Expr.NumberLiteral number = number();
    return new Expr.NumberLiteral(
        negative ? -number.value() : number.value(), number.duration(), in.from(start));
  }

  /** The braces, if there are any, after a metric's name, if there is one. */
  Expr.Selector selector(@Nullable String name, int start) {
    List<Matcher> matchers = new ArrayList<>();
    if (name != null) {
      matchers.add(Matcher.equal(Matcher.NAME, name));
    }
    if (in.accept("{")) {
      while (!in.accept("}")) {
        Matcher matcher = matcher();
        if (name != null && matcher.label().equals(Matcher.NAME)) {
          throw in.error(start, "the metric's name is given twice");
        }
        matchers.add(matcher);
        separator("}");
      }
    }
    return new Expr.Selector(matchers, Modifiers.NONE, in.from(start));
  }

  private Matcher matcher() {
    boolean quoted = in.peek().kind() == Kind.STRING;
    if (!quoted && (in.peek().kind() != Kind.WORD || in.peek().text().contains(":"))) {
      throw in.unexpected("a label's name or \"}\"");
    }
    String label = quoted ? in.takeString() : in.take().text();
    for (Matcher.Op op : Matcher.Op.values()) {
      if (in.accept(op.symbol())) {
        return new Matcher(label, op, in.takeString());
      }
    }
    if (!quoted) {
      throw in.unexpected("one of =, !=, =~ and !~");
    }
    return Matcher.equal(Matcher.NAME, label);
  }

  boolean atGrouping() {
    return in.at("by") || in.at("without");
  }

  Grouping grouping() {
    return new Grouping(in.take().lowerCase().equals("without"), labels());
  }

  Matching matching() {
    boolean on = in.at("on");
    List<String> labels = List.of();
    Matching.Group group = Matching.Group.NONE;
    List<String> include = List.of();
    if (in.accept("on") || in.accept("ignoring")) {
      labels = labels();
      if (in.at("group_left") || in.at("group_right")) {
        group =
            in.take().lowerCase().equals("group_left") ? Matching.Group.LEFT : Matching.Group.RIGHT;
        include = in.at("(") ? labels() : include;
      }
    }
    Double both = fill("fill");
    if (both != null) {
      return new Matching(on, labels, group, include, both, both);
    }
    Double left = fill("fill_left");
    Double right = fill("fill_right");
    return new Matching(on, labels, group, include, left == null ? fill("fill_left") : left, right);
  }

  private @Nullable Double fill(String keyword) {
    if (!in.at(keyword) || !in.peekSecond().text().equals("(")) {
      return null;
    }
    in.take();
    in.expect("(");
    double value = signedNumber().value();
    in.expect(")");
    return value;
  }

  private List<String> labels() {
    List<String> labels = new ArrayList<>();
    in.expect("(");
    while (!in.accept(")")) {
      Lexer.Token token = in.peek();
      if (token.kind() == Kind.STRING && token.text().length() > 2) {
        labels.add(in.takeString());
      } else if (token.kind() == Kind.WORD && canNameListedLabel(token.text())) {
        labels.add(in.take().text());
      } else {
        throw in.unexpected("a label's name or \")\"");
      }
      separator(")");
    }
    return labels;
  }

  private void separator(String closing) {
    if (!in.accept(",") && !in.at(closing)) {
      throw in.unexpected("\",\" or \"" + closing + "\"");
    }
  }
}
