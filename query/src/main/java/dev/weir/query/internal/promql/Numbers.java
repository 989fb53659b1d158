package dev.weir.query.internal.promql;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** PromQL's numbers and durations as text. */
final class Numbers {
  /** Prometheus holds a duration in 63 bits of nanoseconds. */
  static final double MAX_SECONDS = Long.MAX_VALUE / 1e9;

  private static final String DIGITS = "\\d++(?:_\\d++)*+";
  private static final Pattern DECIMAL =
      Pattern.compile("(?:D(?:\\.(?:D)?)?|\\.D)(?:[eE][+-]?D)?".replace("D", DIGITS));
  private static final Pattern HEX = Pattern.compile("0[xX](?:_?\\p{XDigit}){1,40}");
  private static final Pattern OCTAL = Pattern.compile("0[0-7]{1,21}");
  private static final Pattern DURATION =
      Pattern.compile(
          "(?:(\\d+)y)?(?:(\\d+)w)?(?:(\\d+)d)?(?:(\\d+)h)?(?:(\\d+)m)?(?:(\\d+)s)?(?:(\\d+)ms)?");
  private static final List<String> UNITS = List.of("y", "w", "d", "h", "m", "s", "ms");
  private static final long[] MILLIS = {
    31_536_000_000L, 604_800_000, 86_400_000, 3_600_000, 60_000, 1000, 1
  };
  private static final int DAYS = 2;

  private Numbers() {}

  /** Null if the text is neither a number nor a duration, or is too large. */
  static Expr.@Nullable NumberLiteral parse(String text, Span span) {
    String digits = text.replace("_", "");
    if (HEX.matcher(text).matches()) {
      BigInteger value = new BigInteger(digits.substring(2), 16);
      return value.bitLength() < Long.SIZE
          ? new Expr.NumberLiteral(value.doubleValue(), false, span)
          : null;
    }
    if (DECIMAL.matcher(text).matches()) {
      double value =
          OCTAL.matcher(digits).matches()
              ? (double) Long.parseLong(digits, 8)
              : Double.parseDouble(digits);
      return Double.isInfinite(value) ? null : new Expr.NumberLiteral(value, false, span);
    }
    var parts = DURATION.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    double millis = 0;
    for (int unit = 0; unit < MILLIS.length; unit++) {
      String count = parts.group(unit + 1);
      millis += count == null ? 0 : Double.parseDouble(count) * MILLIS[unit];
    }
    return millis / 1000 > MAX_SECONDS ? null : new Expr.NumberLiteral(millis / 1000, true, span);
  }

  static String print(Expr.NumberLiteral number) {
    double value = number.value();
    if (Double.isNaN(value)) {
      return "NaN";
    }
    String sign = isNegative(value) ? "-" : "";
    double size = Math.abs(value);
    if (Double.isInfinite(size)) {
      return sign + "Inf";
    } else if (number.duration()) {
      return sign + duration(Math.round(size * 1000));
    }
    BigDecimal decimal = BigDecimal.valueOf(size).stripTrailingZeros();
    return sign + (size >= 1e-6 && size < 1e18 ? decimal.toPlainString() : decimal.toString());
  }

  static boolean isNegative(double value) {
    return Double.compare(value, 0) < 0;
  }

  static String duration(long millis) {
    StringBuilder out = new StringBuilder(millis < 0 ? "-" : "");
    long left = Math.abs(millis);
    for (int unit = DAYS; unit < MILLIS.length; unit++) {
      if (left >= MILLIS[unit]) {
        out.append(left / MILLIS[unit]).append(UNITS.get(unit));
        left %= MILLIS[unit];
      }
    }
    return millis == 0 ? "0s" : out.toString();
  }
}
