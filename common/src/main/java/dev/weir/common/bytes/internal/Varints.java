package dev.weir.common.bytes.internal;

/** Varints as {@code ByteWriter} writes them, for those who make room for one beforehand. */
public final class Varints {
  private Varints() {}

  public static int size(long value) {
    return (Long.SIZE + 6 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  /** Overwrites as many bytes as {@link #size} says, and returns the offset after them. */
  public static int set(byte[] into, int from, long value) {
    int at = from;
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      into[at++] = (byte) (rest | 0x80);
    }
    into[at++] = (byte) rest;
    return at;
  }
}
