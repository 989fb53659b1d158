package dev.weir.query.internal.promql;

import org.jspecify.annotations.Nullable;

/** The binary operators. A higher precedence binds more tightly. */
public enum Operator {
  OR("or", 1),
  AND("and", 2),
  UNLESS("unless", 2),
  EQUAL("==", 3),
  NOT_EQUAL("!=", 3),
  LESS("<", 3),
  LESS_OR_EQUAL("<=", 3),
  GREATER(">", 3),
  GREATER_OR_EQUAL(">=", 3),
  TRIM_UPPER("</", 3),
  TRIM_LOWER(">/", 3),
  ADD("+", 4),
  SUBTRACT("-", 4),
  MULTIPLY("*", 5),
  DIVIDE("/", 5),
  MODULO("%", 5),
  ATAN2("atan2", 5),
  POWER("^", 6);

  private final String symbol;
  private final int precedence;

  Operator(String symbol, int precedence) {
    this.symbol = symbol;
    this.precedence = precedence;
  }

  public String symbol() {
    return symbol;
  }

  int precedence() {
    return precedence;
  }

  public boolean isSet() {
    return precedence <= AND.precedence;
  }

  public boolean isComparison() {
    return precedence == EQUAL.precedence && this != TRIM_UPPER && this != TRIM_LOWER;
  }

  /** The result for two numbers; a comparison gives 1 or 0. */
  public double apply(double left, double right) {
    return switch (this) {
      case EQUAL -> left == right ? 1 : 0;
      case NOT_EQUAL -> left != right ? 1 : 0;
      case LESS -> left < right ? 1 : 0;
      case LESS_OR_EQUAL -> left <= right ? 1 : 0;
      case GREATER -> left > right ? 1 : 0;
      case GREATER_OR_EQUAL -> left >= right ? 1 : 0;
      case ADD -> left + right;
      case SUBTRACT -> left - right;
      case MULTIPLY -> left * right;
      case DIVIDE -> left / right;
      case MODULO -> left % right;
      case ATAN2 -> Math.atan2(left, right);
      // Go's power is 1 in these cases, and Java's is NaN.
      case POWER ->
          left == 1 || (left == -1 && Double.isInfinite(right)) ? 1 : Math.pow(left, right);
      case OR, AND, UNLESS, TRIM_UPPER, TRIM_LOWER -> Double.NaN;
    };
  }

  static @Nullable Operator of(String text) {
    for (Operator operator : values()) {
      if (operator.symbol.equalsIgnoreCase(text)) {
        return operator;
      }
    }
    return null;
  }
}
