package dev.weir.aggregator.engine.cell;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Arrays;

/**
 * Weights by value, with each value rounded to seven bits after its leading one. That is within
 * 0.4% at any magnitude, takes no logarithm, and leaves whole numbers up to 256 exact.
 */
public final class QuantileSketch {
  private static final int FINEST_SHIFT = 52 - 7;
  // Every value across 38 powers of ten. Beyond that a bit of precision is given up.
  private static final int MAX_ENTRIES = 1 << 14;
  private static final double RANK_ROUNDING = 1e-12;

  // Rising; a key is the rounded value's leading bits, with the value's sign.
  private int[] keys = new int[8];
  private double[] weights = new double[8];
  private int size;
  private int shift = FINEST_SHIFT;

  /** The weight at or below a quantile; eased so that 0.07 of 100 is 7 and not a hair more. */
  public static double rank(double quantile, double totalWeight) {
    return quantile * totalWeight * (1 - RANK_ROUNDING);
  }

  void add(double value, double weight) {
    int key = key(value);
    int at = Arrays.binarySearch(keys, 0, size, key);
    if (at >= 0) {
      weights[at] += weight;
    } else if (size < MAX_ENTRIES) {
      insert(-at - 1, key, weight);
    } else {
      coarsen();
      add(value, weight);
    }
  }

  boolean hasEntryFor(double value) {
    return Arrays.binarySearch(keys, 0, size, key(value)) >= 0;
  }

  /** The least value with at least that share of the weight at or below it. */
  double quantile(double quantile) {
    double total = 0;
    for (int i = 0; i < size; i++) {
      total += weights[i];
    }
    double rank = rank(quantile, total);
    int at = 0;
    for (double seen = weights[0]; seen < rank && at < size - 1; seen += weights[at]) {
      at++;
    }
    return value(keys[at], shift);
  }

  int size() {
    return size;
  }

  void clear() {
    size = 0;
    shift = FINEST_SHIFT;
  }

  void absorb(QuantileSketch other) {
    for (int i = 0; i < other.size; i++) {
      add(value(other.keys[i], other.shift), other.weights[i]);
    }
  }

  void save(ByteWriter out) {
    out.putByte(shift);
    out.putVarint(size);
    for (int i = 0; i < size; i++) {
      out.putInt(keys[i]);
      out.putDouble(weights[i]);
    }
  }

  void load(ByteReader in) {
    shift = in.getByte();
    for (int left = in.getLength(); left > 0; left--) {
      insert(size, in.getInt(), in.getDouble());
    }
  }

  private int key(double value) {
    long bits = Double.doubleToRawLongBits(Math.abs(value));
    int magnitude = (int) ((bits + (1L << (shift - 1))) >>> shift);
    return value < 0 ? -magnitude : magnitude;
  }

  private static double value(int key, int keyShift) {
    double magnitude = Double.longBitsToDouble((long) Math.abs(key) << keyShift);
    return Math.copySign(Math.min(Double.MAX_VALUE, magnitude), key);
  }

  private void insert(int at, int key, double weight) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      weights = Arrays.copyOf(weights, 2 * size);
    }
    System.arraycopy(keys, at, keys, at + 1, size - at);
    System.arraycopy(weights, at, weights, at + 1, size - at);
    keys[at] = key;
    weights[at] = weight;
    size++;
  }

  private void coarsen() {
    shift++;
    int kept = 0;
    for (int i = 0; i < size; i++) {
      int key = key(value(keys[i], shift - 1));
      if (kept > 0 && keys[kept - 1] == key) {
        weights[kept - 1] += weights[i];
      } else {
        keys[kept] = key;
        weights[kept++] = weights[i];
      }
    }
    size = kept;
  }
}
