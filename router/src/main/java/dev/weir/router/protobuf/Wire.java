package dev.weir.router.protobuf;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;

/** A reusable cursor over the fields of one protobuf message. */
public final class Wire {
  // A tag is a field's number times eight, plus one of these.
  public static final int VARINT = 0;
  public static final int FIXED64 = 1;
  public static final int SIZED = 2;
  public static final int FIXED32 = 5;

  private static final int START_GROUP = 3;
  private static final int END_GROUP = 4;
  private static final int MAX_GROUP_DEPTH = 64;
  private static final int CACHE_LINE_BYTES = 64;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private final String message;
  private byte[] bytes = Bytes.EMPTY;
  private int origin;
  private int position;
  private int limit;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from leaving the loads out.
  private int prefetched;

  /** {@code message} names what is read, in errors. */
  public Wire(String message) {
    this.message = message;
  }

  /** Reads a whole request, from whose start errors count their bytes. */
  public void wrap(byte[] request, int offset, int length) {
    bytes = request;
    origin = offset;
    range(offset, offset + length);
  }

  /** Reads other parts of the request that {@code root} reads. */
  public void share(Wire root) {
    bytes = root.bytes;
    origin = root.origin;
  }

  public void range(int from, int to) {
    position = from;
    limit = to;
  }

  /** Reads the content of the sized field whose tag {@code outer} has just read. */
  public void enter(Wire outer) {
    position = outer.sized();
    limit = outer.position;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int position() {
    return position;
  }

  public int limit() {
    return limit;
  }

  public boolean hasMore() {
    return position < limit;
  }

  /** Call it only if there {@link #hasMore}. */
  public int tag() {
    int first = bytes[position];
    if (first >= 0) {
      position++;
      return first;
    }
    return (int) longVarint();
  }

  public long varint() {
    if (position < limit && bytes[position] >= 0) {
      return bytes[position++];
    }
    return longVarint();
  }

  /** The same as {@link #varint}, but quicker for one of several bytes, such as a timestamp. */
  public long wideVarint() {
    long word = position <= bytes.length - Long.BYTES ? Bytes.getLong(bytes, position) : -1;
    long lastBytes = ~word & HIGH_BITS;
    int length = Long.numberOfTrailingZeros(lastBytes) / Byte.SIZE + 1;
    if (lastBytes == 0 || length > limit - position) {
      return longVarint();
    }
    position += length;
    // Drops what follows the number, then closes the gaps: between bytes, pairs and fours.
    word &= lastBytes ^ (lastBytes - 1);
    word = (word & 0x007f007f007f007fL) | (word & 0x7f007f007f007f00L) >>> 1;
    word = (word & 0x00003fff00003fffL) | (word & 0x3fff00003fff0000L) >>> 2;
    return (word & 0x000000000fffffffL) | (word & 0x0fffffff00000000L) >>> 4;
  }

  public int signedVarint() {
    int zigzag = (int) varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  public long fixed64() {
    return Bytes.getLong(bytes, advance(Long.BYTES));
  }

  public double float64() {
    return Double.longBitsToDouble(fixed64());
  }

  /** Moves past a sized field, and returns where its content begins. It ends at the position. */
  public int sized() {
    return advance(varint());
  }

  /**
   * Moves past the next fields for as long as they have this one-byte tag and a length of one or
   * two bytes, as nearly all do. It is the decoder's innermost loop, so it keeps to local
   * variables.
   */
  public void skipRun(int sizedTag) {
    byte[] in = bytes;
    int end = limit;
    int at = position;
    while (end - at > 2 && in[at] == sizedTag) {
      int low = in[at + 1];
      int length = low >= 0 ? 2 + low : 3 + (low & 0x7f) + (in[at + 2] << 7);
      if ((low < 0 && in[at + 2] < 0) || length > end - at) {
        break;
      }
      at += length;
    }
    position = at;
  }

  /**
   * Brings what is left of the message into the processor's cache. These loads can all be under way
   * at once, whereas a walk from length to length waits for each in turn.
   */
  public void prefetch() {
    int sum = 0;
    for (int at = position; at < limit; at += CACHE_LINE_BYTES) {
      sum += bytes[at];
    }
    prefetched = sum;
  }

  /** Moves past a field that is unknown, or is not of the wire type that its number should have. */
  public void skip(int tag) {
    skip(tag, 0);
  }

  public MalformedException malformed(String fault, int at) {
    return new MalformedException(message + ": " + fault + " at byte " + (at - origin));
  }

  private void skip(int tag, int depth) {
    if (tag >>> 3 == 0) {
      throw malformed("field number 0", position - 1);
    }
    switch (tag & 7) {
      case VARINT -> varint();
      case FIXED64 -> advance(Long.BYTES);
      case SIZED -> sized();
      case FIXED32 -> advance(Integer.BYTES);
      case START_GROUP -> skipGroup(tag - START_GROUP + END_GROUP, depth + 1);
      default -> throw malformed("unexpected wire type " + (tag & 7), position - 1);
    }
  }

  private void skipGroup(int endTag, int depth) {
    if (depth > MAX_GROUP_DEPTH) {
      throw malformed("groups nested more than " + MAX_GROUP_DEPTH + " deep", position - 1);
    }
    while (hasMore()) {
      int tag = tag();
      if (tag == endTag) {
        return;
      }
      skip(tag, depth);
    }
    throw malformed("a group that does not end", position);
  }

  private int advance(long length) {
    int at = position;
    if (length < 0 || length > limit - at) {
      throw tooShort(length);
    }
    position = at + (int) length;
    return at;
  }

  private MalformedException tooShort(long length) {
    return new MalformedException(
        "%s: length %s at byte %d, only %d left"
            .formatted(
                message, Long.toUnsignedString(length), position - origin, limit - position));
  }

  private long longVarint() {
    int start = position;
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      if (position == limit) {
        throw malformed("a number that is cut short", start);
      }
      int next = bytes[position++];
      value |= (long) (next & 0x7f) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw malformed("a number of more than 10 bytes", start);
  }
}
