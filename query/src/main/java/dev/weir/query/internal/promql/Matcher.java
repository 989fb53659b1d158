package dev.weir.query.internal.promql;

import java.util.function.Predicate;

/** One condition of a selector, such as {@code code=~"5.."}. */
public record Matcher(String label, Op op, String value) {
  public static final String NAME = "__name__";

  /** How the value is compared. */
  public enum Op {
    EQUAL("="),
    NOT_EQUAL("!="),
    MATCHES("=~"),
    NOT_MATCHES("!~");

    private final String symbol;

    Op(String symbol) {
      this.symbol = symbol;
    }

    public String symbol() {
      return symbol;
    }

    public boolean isRegex() {
      return this == MATCHES || this == NOT_MATCHES;
    }
  }

  public static Matcher equal(String label, String value) {
    return new Matcher(label, Op.EQUAL, value);
  }

  /** Compiles the test of a label's value, where an absent label is "". Keep it for reuse. */
  public Predicate<String> predicate() {
    Predicate<String> test = op.isRegex() ? Regexes.compile(value)::matches : value::equals;
    return op == Op.EQUAL || op == Op.MATCHES ? test : test.negate();
  }

  @Override
  public String toString() {
    return PromQl.label(label) + op.symbol + PromQl.quote(value);
  }
}
