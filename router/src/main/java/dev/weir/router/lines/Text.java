package dev.weir.router.lines;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.Bytes;
import java.util.Arrays;

/** Searches within {@code bytes[from, to)}. */
public final class Text {
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final int MAX_SHOWN_BYTES = 300;

  private Text() {}

  /** The offset of the first {@code wanted}, or {@code to}. It looks at eight bytes at a time. */
  public static int find(byte[] bytes, int from, int to, char wanted) {
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      long differences = Bytes.getLong(bytes, at) ^ (LOW_BITS * wanted);
      long zeroBytes = (differences - LOW_BITS) & ~differences & HIGH_BITS;
      if (zeroBytes != 0) {
        return at + Long.numberOfTrailingZeros(zeroBytes) / Byte.SIZE;
      }
    }
    while (at < to && bytes[at] != wanted) {
      at++;
    }
    return Math.min(at, to);
  }

  public static int count(byte[] bytes, int from, int to, char wanted) {
    int count = 0;
    for (int at = from; at < to; at++) {
      count += bytes[at] == wanted ? 1 : 0;
    }
    return count;
  }

  public static boolean startsWith(byte[] bytes, int from, int to, byte[] prefix) {
    return to - from >= prefix.length
        && Arrays.equals(bytes, from, from + prefix.length, prefix, 0, prefix.length);
  }

  /** A space or a control character. */
  public static boolean isBlank(byte character) {
    return character >= 0 && character <= ' ';
  }

  /** The lines that are not empty. */
  public static int countLines(byte[] bytes, int from, int to) {
    int count = 0;
    for (int at = from; at < to; ) {
      int end = find(bytes, at, to, '\n');
      count += end > at ? 1 : 0;
      at = end + 1;
    }
    return count;
  }

  public static byte[] of(String text) {
    return text.getBytes(UTF_8);
  }

  /** The start of the text, for a message. */
  public static String show(byte[] bytes, int from, int to) {
    return new String(bytes, from, Math.min(to - from, MAX_SHOWN_BYTES), UTF_8);
  }
}
