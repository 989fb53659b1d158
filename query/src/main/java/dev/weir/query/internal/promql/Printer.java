package dev.weir.query.internal.promql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a tree as text, in the oldest syntax that can say it. */
final class Printer {
  private final StringBuilder out = new StringBuilder();

  String print(Expr expr) {
    write(expr);
    return out.toString();
  }

  private void write(Expr expr) {
    if (expr instanceof Expr.NumberLiteral number) {
      out.append(Numbers.print(number));
    } else if (expr instanceof Expr.StringLiteral string) {
      out.append(Strings.quote(string.value()));
    } else if (expr instanceof Expr.Selector selector) {
      matchers(selector, true);
      modifiers(selector.modifiers());
    } else if (expr instanceof Expr.Range range) {
      matchers(range.selector(), true);
      out.append('[');
      write(range.range());
      out.append(']');
      modifiers(range.selector().modifiers());
    } else if (expr instanceof Expr.Subquery subquery) {
      subquery(subquery);
    } else if (expr instanceof Expr.Call call) {
      call(call.function(), call.grouping(), call.arguments());
    } else if (expr instanceof Expr.Aggregation aggregation) {
      call(aggregation.operator(), aggregation.grouping(), aggregation.children());
    } else if (expr instanceof Expr.Binary binary) {
      binary(binary);
    } else if (expr instanceof Expr.Negation negation) {
      out.append('-');
      write(negation.operand(), isCompound(negation.operand()));
    }
  }

  private void write(Expr expr, boolean enclosed) {
    out.append(enclosed ? "(" : "");
    write(expr);
    out.append(enclosed ? ")" : "");
  }

  private void matchers(Expr.Selector selector, boolean nameFirst) {
    List<Matcher> matchers = new ArrayList<>(selector.matchers());
    String name = selector.name();
    boolean bare =
        nameFirst
            && name != null
            && Lexer.isWord(name)
            && Clauses.canNameMetric(name)
            && matchers.stream().filter(m -> m.label().equals(Matcher.NAME)).count() == 1;
    if (bare) {
      out.append(name);
      matchers.removeIf(m -> m.label().equals(Matcher.NAME));
    }
    if (!bare || !matchers.isEmpty()) {
      out.append(
          matchers.stream().map(Matcher::toString).collect(Collectors.joining(",", "{", "}")));
    }
  }

  private void modifiers(Modifiers modifiers) {
    if (modifiers.edges() != Modifiers.Edges.PLAIN) {
      out.append(' ').append(modifiers.edges().name().toLowerCase(Locale.ROOT));
    }
    if (modifiers.at() != null) {
      out.append(" @ ");
      write(modifiers.at());
    }
    if (modifiers.offset() != null) {
      out.append(" offset ");
      write(modifiers.offset(), modifiers.offset() instanceof Expr.Binary);
    }
  }

  private void subquery(Expr.Subquery subquery) {
    Expr operand = subquery.operand();
    write(
        operand,
        isCompound(operand)
            || (operand instanceof Expr.Selector s && !s.modifiers().equals(Modifiers.NONE)));
    out.append('[');
    write(subquery.range());
    out.append(':');
    if (subquery.step() != null) {
      write(subquery.step());
    }
    out.append(']');
    modifiers(subquery.modifiers());
  }

  private void call(String name, Grouping grouping, List<Expr> arguments) {
    out.append(name);
    if (!grouping.equals(Grouping.NONE)) {
      labels(grouping.without() ? "without" : "by", grouping.labels());
      out.append(' ');
    }
    out.append('(');
    for (int i = 0; i < arguments.size(); i++) {
      out.append(i == 0 ? "" : ", ");
      if (i == 1 && name.equals("info") && arguments.get(i) instanceof Expr.Selector selector) {
        matchers(selector, false);
        modifiers(selector.modifiers());
      } else {
        write(arguments.get(i));
      }
    }
    out.append(')');
  }

  private void binary(Expr.Binary binary) {
    int precedence = binary.operator().precedence();
    boolean power = binary.operator() == Operator.POWER;
    Expr left = binary.left();
    write(
        left,
        (power && isCompound(left))
            || endsInComputedOffset(left)
            || (left instanceof Expr.Binary inner && inner.operator().precedence() < precedence));
    out.append(' ').append(binary.operator().symbol()).append(binary.bool() ? " bool" : "");
    matching(binary.matching());
    out.append(' ');
    write(
        binary.right(),
        binary.right() instanceof Expr.Binary inner
            && inner.operator().precedence() < precedence + (power ? 0 : 1));
  }

  private void matching(Matching matching) {
    if (matching.on() || !matching.labels().isEmpty() || matching.group() != Matching.Group.NONE) {
      labels(matching.on() ? "on" : "ignoring", matching.labels());
    }
    if (matching.group() != Matching.Group.NONE) {
      labels(
          matching.group() == Matching.Group.LEFT ? "group_left" : "group_right",
          matching.include());
    }
    if (Objects.equals(matching.fillLeft(), matching.fillRight())) {
      fill("fill", matching.fillLeft());
    } else {
      fill("fill_left", matching.fillLeft());
      fill("fill_right", matching.fillRight());
    }
  }

  private void fill(String keyword, @Nullable Double value) {
    if (value != null) {
      out.append(' ').append(keyword).append(' ');
      write(Expr.NumberLiteral.of(value), true);
    }
  }

  private void labels(String keyword, List<String> labels) {
    out.append(' ')
        .append(keyword)
        .append(
            labels.stream()
                .map(
                    label ->
                        Clauses.canNameListedLabel(label)
                            ? PromQl.label(label)
                            : PromQl.quote(label))
                .collect(Collectors.joining(", ", " (", ")")));
  }

  /** After {@code offset (1m + 1s)}, Prometheus takes further arithmetic as part of the offset. */
  private static boolean endsInComputedOffset(Expr expr) {
    if (expr instanceof Expr.Binary binary) {
      return endsInComputedOffset(binary.right());
    } else if (expr instanceof Expr.Negation negation) {
      return endsInComputedOffset(negation.operand());
    }
    return expr instanceof Expr.Selector selector
        && selector.modifiers().offset() instanceof Expr.Binary;
  }

  private static boolean isCompound(Expr expr) {
    return expr instanceof Expr.Binary
        || expr instanceof Expr.Negation
        || (expr instanceof Expr.NumberLiteral number && Numbers.isNegative(number.value()));
  }
}
