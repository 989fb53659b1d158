package dev.weir.common.frame.internal;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import java.util.Arrays;

/** Labels as {@code Labels} encodes them, with their part in an output's hashes. Reusable. */
public final class EncodedLabels {
  private static final int KEEP_BYTES = 64 << 10;

  public final ByteWriter bytes = new ByteWriter();
  public long identity;
  public long placement;

  public void clear() {
    bytes.clear(KEEP_BYTES);
    identity = 0;
    placement = 0;
  }

  /**
   * Becomes the labels of both sets, in order, and takes the hashes of the second. The sets must
   * have no name in common.
   */
  public void merge(byte[] first, int offset, int length, EncodedLabels second) {
    clear();
    identity = second.identity;
    placement = second.placement;
    byte[] other = second.bytes.array();
    int at = offset;
    int otherAt = 0;
    while (at < offset + length && otherAt < second.bytes.size()) {
      if (compareNames(first, at, other, otherAt) < 0) {
        at = copyLabel(first, at);
      } else {
        otherAt = copyLabel(other, otherAt);
      }
    }
    bytes.put(first, at, offset + length - at);
    bytes.put(other, otherAt, second.bytes.size() - otherAt);
  }

  /** Returns where the next label is. */
  private int copyLabel(byte[] from, int at) {
    int end = endOfText(from, endOfText(from, at));
    bytes.put(from, at, end - at);
    return end;
  }

  private static int compareNames(byte[] one, int oneAt, byte[] other, int otherAt) {
    return Arrays.compareUnsigned(
        one,
        oneAt + Short.BYTES,
        endOfText(one, oneAt),
        other,
        otherAt + Short.BYTES,
        endOfText(other, otherAt));
  }

  private static int endOfText(byte[] encoded, int at) {
    return at + Short.BYTES + Bytes.getU16(encoded, at);
  }
}
