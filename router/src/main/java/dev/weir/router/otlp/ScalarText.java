package dev.weir.router.otlp;

import dev.weir.common.bytes.ByteWriter;

/** Spells numbers and booleans as the OpenTelemetry Collector does, without allocating. */
final class ScalarText {
  // As in JavaScript, a number is written out in full while its point is in this range.
  private static final int MIN_PLAIN_POINT = -5;
  private static final int MAX_PLAIN_POINT = 21;

  private final StringBuilder spelling = new StringBuilder();
  private final StringBuilder digits = new StringBuilder();

  void write(boolean value, ByteWriter out) {
    put(value ? "true" : "false", out);
  }

  void write(long value, ByteWriter out) {
    spelling.setLength(0);
    put(spelling.append(value), out);
  }

  void write(double value, ByteWriter out) {
    spelling.setLength(0);
    if (!Double.isFinite(value)) {
      put(spelling.append(value), out);
      return;
    }
    if (Double.doubleToRawLongBits(value) < 0) {
      out.putByte('-');
    }
    if (value == 0) {
      out.putByte('0');
      return;
    }
    int point = findDigits(spelling.append(Math.abs(value)));
    if (point >= MIN_PLAIN_POINT && point <= MAX_PLAIN_POINT) {
      writePlain(point, out);
    } else {
      writePlain(1, out);
      put(point > 0 ? "e+" : "e", out);
      write(point - 1L, out);
    }
  }

  /** Keeps the significant digits, and returns after how many of them the point belongs. */
  private int findDigits(StringBuilder text) {
    int exponentAt = text.indexOf("E");
    int end = exponentAt < 0 ? text.length() : exponentAt;
    int point =
        text.indexOf(".")
            + (exponentAt < 0 ? 0 : Integer.parseInt(text, end + 1, text.length(), 10));
    digits.setLength(0);
    for (int i = 0; i < end; i++) {
      char next = text.charAt(i);
      if (next == '0' && digits.length() == 0) {
        point--;
      } else if (next != '.') {
        digits.append(next);
      }
    }
    while (digits.charAt(digits.length() - 1) == '0') {
      digits.setLength(digits.length() - 1);
    }
    return point;
  }

  private void writePlain(int point, ByteWriter out) {
    for (int i = Math.min(0, point - 1); i < Math.max(point, digits.length()); i++) {
      if (i == point) {
        out.putByte('.');
      }
      out.putByte(i >= 0 && i < digits.length() ? digits.charAt(i) : '0');
    }
  }

  private static void put(CharSequence ascii, ByteWriter out) {
    for (int i = 0; i < ascii.length(); i++) {
      out.putByte(ascii.charAt(i));
    }
  }
}
