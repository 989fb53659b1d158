package dev.weir.router.lines;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;

/** Reads decimal numbers from text. */
public final class Decimals {
  // Up to here the digits and the power of ten are both exact, so one division rounds correctly.
  private static final int MAX_EXACT_DIGITS = 15;
  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private Decimals() {}

  /** Returns NaN for anything but a finite decimal number. */
  public static double parse(byte[] bytes, int from, int to) {
    if (to - from > MAX_EXACT_DIGITS) {
      return parseAny(bytes, from, to);
    }
    long digits = 0;
    int point = -1;
    for (int at = from; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
      } else if (bytes[at] == '.' && point < 0 && to - from > 1) {
        point = at;
      } else {
        return parseAny(bytes, from, to);
      }
    }
    if (from >= to) {
      return Double.NaN;
    }
    return point < 0 ? (double) digits : (double) digits / POWERS_OF_TEN[to - point - 1];
  }

  private static double parseAny(byte[] bytes, int from, int to) {
    // The library would also take Java's 1f and 0x1p3, and throws on the rest.
    if (!isDecimal(bytes, from, to)) {
      return Double.NaN;
    }
    double value = JavaDoubleParser.parseDouble(bytes, from, to - from);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private static boolean isDecimal(byte[] bytes, int from, int to) {
    int start = skipSign(bytes, from, to);
    int at = skipDigits(bytes, start, to);
    int digits = at - start;
    if (at < to && bytes[at] == '.') {
      int fraction = at + 1;
      at = skipDigits(bytes, fraction, to);
      digits += at - fraction;
    }
    if (at < to && (bytes[at] == 'e' || bytes[at] == 'E')) {
      int exponent = skipSign(bytes, at + 1, to);
      return digits > 0 && exponent < to && skipDigits(bytes, exponent, to) == to;
    }
    return digits > 0 && at == to;
  }

  private static int skipSign(byte[] bytes, int at, int to) {
    return at < to && (bytes[at] == '-' || bytes[at] == '+') ? at + 1 : at;
  }

  private static int skipDigits(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at;
  }
}
