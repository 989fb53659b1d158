package dev.weir.query.internal.gateway.api;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;

/** A sample's value as Prometheus writes it. */
public final class SampleText {
  private SampleText() {}

  /** Throws {@link NumberFormatException}. */
  public static double parse(String text) {
    return switch (text) {
      case "+Inf", "Inf", "inf", "+inf" -> Double.POSITIVE_INFINITY;
      case "-Inf", "-inf" -> Double.NEGATIVE_INFINITY;
      default -> NumberInput.parseDouble(text, true);
    };
  }

  public static String format(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "+Inf" : "-Inf";
    }
    // Unlike this JDK's, Jackson's digits are always the fewest.
    String text = NumberOutput.toString(value, true);
    if (text.contains("E")) {
      return new BigDecimal(text).stripTrailingZeros().toPlainString();
    }
    return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }
}
