package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Arrays;

/** A reusable list of bucket counts or bounds. */
public final class DoubleList {
  private static final int FRACTION_FOLLOWS = 1;

  private double[] values = new double[32];
  private int size;

  public int size() {
    return size;
  }

  public double get(int index) {
    return values[index];
  }

  public void set(int index, double value) {
    values[index] = value;
  }

  public void add(double value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, size * 2);
    }
    values[size++] = value;
  }

  public void clear() {
    size = 0;
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  /** Most counts are small whole numbers, and those take one byte. */
  public void write(ByteWriter out) {
    out.putVarint(size);
    for (int i = 0; i < size; i++) {
      int whole = (int) values[i];
      if (whole >= 0 && whole == values[i]) {
        out.putVarint((long) whole << 1);
      } else {
        out.putByte(FRACTION_FOLLOWS);
        out.putDouble(values[i]);
      }
    }
  }

  public void read(ByteReader in) {
    size = in.getLength();
    if (size > values.length) {
      values = new double[size + size / 2];
    }
    for (int i = 0; i < size; i++) {
      long code = in.getVarint();
      values[i] = code == FRACTION_FOLLOWS ? in.getDouble() : (double) (code >>> 1);
    }
  }
}
