package dev.weir.common.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A reusable cursor over bytes. Reading past the end throws {@link MalformedException}. */
public final class ByteReader {
  private byte[] bytes = Bytes.EMPTY;
  private int position;
  private int limit;

  public ByteReader() {}

  public ByteReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public ByteReader(byte[] bytes, int offset, int length) {
    wrap(bytes, offset, length);
  }

  public void wrap(byte[] source, int offset, int length) {
    bytes = source;
    position = offset;
    limit = offset + length;
  }

  public byte[] array() {
    return bytes;
  }

  public int position() {
    return position;
  }

  public int remaining() {
    return limit - position;
  }

  /** Moves past {@code length} bytes and returns their offset. */
  public int skip(int length) {
    int at = position;
    if (length < 0 || length > limit - at) {
      throw tooShort(length);
    }
    position = at + length;
    return at;
  }

  /** Returns 0 to 255. */
  public int getByte() {
    return bytes[skip(1)] & 0xff;
  }

  public boolean getBoolean() {
    return getByte() != 0;
  }

  public int getU16() {
    return Bytes.getU16(bytes, skip(2));
  }

  public int getInt() {
    return Bytes.getInt(bytes, skip(4));
  }

  public long getLong() {
    return Bytes.getLong(bytes, skip(8));
  }

  public double getDouble() {
    return Bytes.getDouble(bytes, skip(8));
  }

  public long getVarint() {
    return position < limit && bytes[position] >= 0 ? bytes[position++] : getLongVarint();
  }

  private long getLongVarint() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = getByte();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new MalformedException("a varint that ends at byte " + position + " is too long");
  }

  /** Reads a varint that counts things of at least a byte each, so it is safe to allocate by. */
  public int getLength() {
    long length = getVarint();
    if (length < 0 || length > remaining()) {
      throw tooShort(length);
    }
    return (int) length;
  }

  public byte[] getSized() {
    int at = skip(getLength());
    return Arrays.copyOfRange(bytes, at, position);
  }

  public String getString() {
    return new String(getSized(), UTF_8);
  }

  /** Reads one byte as an index into {@code values}. */
  public <T> T getOneOf(T[] values) {
    int index = getByte();
    if (index >= values.length) {
      throw new MalformedException("unknown code " + index + " at byte " + (position - 1));
    }
    return values[index];
  }

  private MalformedException tooShort(long length) {
    return new MalformedException(
        "length " + length + " at byte " + position + ", only " + remaining() + " left");
  }
}
