package dev.weir.query.internal.promql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;

/** Parses and prints PromQL, as Prometheus 3 has it with every experimental feature on. */
public final class PromQl {
  /** The longest query, in chars. */
  public static final int MAX_LENGTH = 1 << 20;

  /** How deeply parentheses, calls and signs may nest. */
  public static final int MAX_NESTING = 200;

  /** The tallest tree, so that recursion over one is safe. A chain of operators is a tall tree. */
  public static final int MAX_HEIGHT = 500;

  private PromQl() {}

  /** Parses a query and checks its types, or throws {@link PromQlException}. */
  public static Expr parse(String query) {
    return parse(query, Functions.PROMETHEUS);
  }

  public static Expr parse(String query, Functions functions) {
    Expr expr = parseUnchecked(query, functions);
    new TypeChecker(query, functions).check(expr);
    return expr;
  }

  /** Parses without checking types and matchers: for templates, and for {@code {a=~".*"}}. */
  public static Expr parseUnchecked(String query, Functions functions) {
    if (query.length() > MAX_LENGTH) {
      throw new PromQlException(query, 0, "the query is longer than 1 MiB");
    }
    return new Parser(new Lexer(query), functions).query();
  }

  /** One line that parses to the same tree. */
  public static String print(Expr expr) {
    return new Printer().print(expr);
  }

  /** The value of a duration or other scalar, if it is made of numbers alone. */
  public static OptionalDouble constant(Expr expr) {
    if (expr instanceof Expr.NumberLiteral number) {
      return OptionalDouble.of(number.value());
    }
    List<Double> operands = new ArrayList<>();
    for (Expr child : expr.children()) {
      OptionalDouble value = constant(child);
      if (value.isEmpty()) {
        return value;
      }
      operands.add(value.getAsDouble());
    }
    if (expr instanceof Expr.Negation) {
      return OptionalDouble.of(-operands.get(0));
    } else if (expr instanceof Expr.Binary binary) {
      return OptionalDouble.of(binary.operator().apply(operands.get(0), operands.get(1)));
    } else if (expr instanceof Expr.Call call && operands.size() == 2) {
      return switch (call.function()) {
        case "max_of" -> OptionalDouble.of(Collections.max(operands));
        case "min_of" -> OptionalDouble.of(Collections.min(operands));
        default -> OptionalDouble.empty();
      };
    }
    return OptionalDouble.empty();
  }

  /** Any text as a string literal. */
  public static String quote(String text) {
    return Strings.quote(text);
  }

  /** A label's name, quoted if it has to be. */
  public static String label(String name) {
    return Lexer.isWord(name) && name.indexOf(':') < 0 ? name : quote(name);
  }

  /** A duration such as {@code 1h30m}. */
  public static String duration(long millis) {
    return Numbers.duration(millis);
  }
}
