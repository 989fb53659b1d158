package dev.weir.aggregator.engine.rollup;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.internal.Varints;

/**
 * Packs the step from one waiting number to the next into about four bytes, and walks over such
 * steps, oldest first. Only the newest number is kept whole, and the others follow from it.
 *
 * <p>A step is a varint, which is twice the gap in milliseconds and one more if the input series or
 * the start changes; then the change of the value; then those of the series and the start, if so. A
 * change is the bits that differ, without the zero bytes at either end, after a byte that says how
 * many are left and where.
 */
final class NumberSteps {
  // Of the number that the walk has reached.
  long timeMillis;
  long valueBits;
  long series;
  long startMillis;

  private byte[] steps = Bytes.EMPTY;
  private int position;

  static int size(long gapMillis, long valueChange, long seriesChange, long startChange) {
    int bytes = Varints.size(gapMillis << 1) + 1 + width(valueChange);
    return (seriesChange | startChange) == 0
        ? bytes
        : bytes + 2 + width(seriesChange) + width(startChange);
  }

  /** The gap is above 0, and the array has room for the step's {@link #size}. */
  static void put(
      byte[] into,
      int from,
      long gapMillis,
      long valueChange,
      long seriesChange,
      long startChange) {
    boolean otherSource = (seriesChange | startChange) != 0;
    int at = Varints.set(into, from, gapMillis << 1 | (otherSource ? 1 : 0));
    at = putChange(into, at, valueChange);
    if (otherSource) {
      putChange(into, putChange(into, at, seriesChange), startChange);
    }
  }

  /** Goes to the oldest number, once the fields have been set to the newest. */
  void rewind(byte[] packed, int length) {
    steps = packed;
    long newestMillis = timeMillis;
    position = 0;
    // A change undoes itself, in whatever order.
    while (position < length) {
      next();
    }
    timeMillis = newestMillis - (timeMillis - newestMillis);
    position = 0;
  }

  void next() {
    long head = 0;
    int shift = 0;
    byte part;
    do {
      part = steps[position++];
      head |= (part & 0x7fL) << shift;
      shift += 7;
    } while (part < 0);
    timeMillis += head >>> 1;
    valueBits ^= nextChange();
    if ((head & 1) != 0) {
      series ^= nextChange();
      startMillis ^= nextChange();
    }
  }

  /** The bytes of the steps that have been walked. */
  int position() {
    return position;
  }

  private long nextChange() {
    int head = steps[position++];
    int width = head & 0xf;
    long change = 0;
    for (int i = 0; i < width; i++) {
      change |= (steps[position++] & 0xffL) << (Byte.SIZE * i);
    }
    return change << (Byte.SIZE * (head >>> 4));
  }

  private static int putChange(byte[] into, int from, long change) {
    int skipped = change == 0 ? 0 : Long.numberOfTrailingZeros(change) / Byte.SIZE;
    int at = from;
    into[at++] = (byte) (skipped << 4 | width(change));
    for (long rest = change >>> (Byte.SIZE * skipped); rest != 0; rest >>>= Byte.SIZE) {
      into[at++] = (byte) rest;
    }
    return at;
  }

  private static int width(long change) {
    int leading = Long.numberOfLeadingZeros(change) / Byte.SIZE;
    return change == 0 ? 0 : Long.BYTES - leading - Long.numberOfTrailingZeros(change) / Byte.SIZE;
  }
}
