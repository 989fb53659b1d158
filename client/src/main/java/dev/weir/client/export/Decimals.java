package dev.weir.client.export;

import java.math.BigDecimal;

/** Writes numbers for the text formats. */
final class Decimals {
  private Decimals() {}

  /** Returns text that reads back as the same double, with an exponent only at the extremes. */
  static String text(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "+Inf" : "-Inf";
    }
    double magnitude = Math.abs(value);
    return value == 0 || (magnitude > 1e-20 && magnitude < 1e20)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }
}
