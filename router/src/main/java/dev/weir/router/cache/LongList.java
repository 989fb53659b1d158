package dev.weir.router.cache;

import java.util.Arrays;

/** A reusable list of numbers. */
public final class LongList {
  private long[] values = new long[16];
  private int size;

  public int size() {
    return size;
  }

  public long get(int index) {
    return values[index];
  }

  /** For an element that was added as an {@code int}. */
  public int getInt(int index) {
    return (int) values[index];
  }

  public void set(int index, long value) {
    values[index] = value;
  }

  public void add(long value) {
    int at = reserve(1);
    values[at] = value;
  }

  /** Appends elements of unspecified value, and returns the index of the first. */
  public int reserve(int count) {
    int at = size;
    size += count;
    if (size > values.length) {
      values = Arrays.copyOf(values, 2 * size);
    }
    return at;
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  public void clear() {
    size = 0;
  }
}
