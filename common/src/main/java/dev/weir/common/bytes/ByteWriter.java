package dev.weir.common.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** A reusable buffer that grows as it is written. {@link ByteReader} reads it back. */
public final class ByteWriter {
  private static final int MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;

  private final LongConsumer meter;
  private byte[] bytes;
  private int size;

  public ByteWriter() {
    this(256);
  }

  public ByteWriter(int capacity) {
    bytes = new byte[capacity];
    meter = moreBytes -> {};
  }

  /** The meter is told of each change of capacity beforehand, and may throw to prevent it. */
  public ByteWriter(LongConsumer meter) {
    bytes = new byte[256];
    this.meter = meter;
  }

  /** The backing array, which any write may replace. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** Clears, and lets go of an array that one unusually large use left behind. */
  public void clear(int keepAtMostBytes) {
    size = 0;
    if (bytes.length > keepAtMostBytes) {
      meter.accept(256L - bytes.length);
      bytes = new byte[256];
    }
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  /** Appends bytes of unspecified content and returns their offset. Call before {@link #array}. */
  public int reserve(int length) {
    int at = size;
    if (length > bytes.length - at) {
      grow(length);
    }
    size = at + length;
    return at;
  }

  public void putByte(int value) {
    int at = reserve(1);
    bytes[at] = (byte) value;
  }

  public void putBoolean(boolean value) {
    putByte(value ? 1 : 0);
  }

  public void putU16(int value) {
    int at = reserve(2);
    Bytes.setU16(bytes, at, value);
  }

  public void putInt(int value) {
    int at = reserve(4);
    Bytes.setInt(bytes, at, value);
  }

  public void putLong(long value) {
    int at = reserve(8);
    Bytes.setLong(bytes, at, value);
  }

  public void putDouble(double value) {
    putLong(Double.doubleToRawLongBits(value));
  }

  public void putVarint(long value) {
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      putByte((int) rest | 0x80);
      rest >>>= 7;
    }
    putByte((int) rest);
  }

  public void put(byte[] source, int offset, int length) {
    int at = reserve(length);
    System.arraycopy(source, offset, bytes, at, length);
  }

  public void put(byte[] source) {
    put(source, 0, source.length);
  }

  /** Writes the length as a varint, then the bytes. */
  public void putSized(byte[] source, int offset, int length) {
    putVarint(length);
    put(source, offset, length);
  }

  public void putSized(byte[] source) {
    putSized(source, 0, source.length);
  }

  public void putString(String text) {
    putSized(text.getBytes(UTF_8));
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, size);
  }

  /** A stream that appends here. */
  public OutputStream asStream() {
    return new OutputStream() {
      @Override
      public void write(int value) {
        putByte(value);
      }

      @Override
      public void write(byte[] source, int offset, int length) {
        put(source, offset, length);
      }
    };
  }

  private void grow(int extra) {
    int needed = Math.addExact(size, extra);
    int capacity = Math.max(needed, (int) Math.min(MAX_ARRAY_BYTES, 2L * size));
    meter.accept((long) capacity - bytes.length);
    bytes = Arrays.copyOf(bytes, capacity);
  }
}
