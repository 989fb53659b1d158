package dev.weir.router.route.plan;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;

/** The names that every Prometheus-compatible store accepts, and how other keys become one. */
public final class LabelSyntax {
  private static final byte[] KEY = "key".getBytes(US_ASCII);

  private LabelSyntax() {}

  public static boolean isLabelName(byte[] bytes, int offset, int length) {
    return isName(bytes, offset, length, false);
  }

  public static boolean isMetricName(byte[] bytes, int offset, int length) {
    return isName(bytes, offset, length, true);
  }

  /**
   * Appends the label name for an attribute's key, as Prometheus spells it by default. Appends
   * nothing for a key without a letter or a digit, which has no such name.
   */
  public static void translate(byte[] key, int offset, int length, ByteWriter out) {
    int end = offset + length;
    int leadingMarks = 0;
    int first = offset;
    for (; first < end && !isLetter(key[first]) && !isDigit(key[first]); first++) {
      leadingMarks += continuesCharacter(key[first]) ? 0 : 1;
    }
    if (first == end) {
      return;
    }
    if (leadingMarks == 1) {
      out.put(KEY);
    } else if (leadingMarks == 0 && isDigit(key[first])) {
      out.put(KEY);
      out.putByte('_');
    }
    for (int at = offset; at < end; at++) {
      if (!continuesCharacter(key[at])) {
        out.putByte(isLetter(key[at]) || isDigit(key[at]) ? key[at] : '_');
      }
    }
  }

  public static String translate(String key) {
    byte[] bytes = key.getBytes(UTF_8);
    ByteWriter out = new ByteWriter();
    translate(bytes, 0, bytes.length, out);
    return new String(out.toArray(), UTF_8);
  }

  private static boolean isName(byte[] bytes, int offset, int length, boolean colons) {
    for (int at = offset; at < offset + length; at++) {
      byte next = bytes[at];
      if (!isLetter(next)
          && next != '_'
          && !(isDigit(next) && at > offset)
          && !(colons && next == ':')) {
        return false;
      }
    }
    return length > 0;
  }

  private static boolean isLetter(byte b) {
    return (b >= 'a' && b <= 'z') || (b >= 'A' && b <= 'Z');
  }

  private static boolean isDigit(byte b) {
    return b >= '0' && b <= '9';
  }

  private static boolean continuesCharacter(byte b) {
    return (b & 0xc0) == 0x80;
  }
}
