package dev.weir.common.frame;

import java.util.Arrays;
import java.util.function.LongConsumer;

/** The definitions that one share needs, by their {@code RequestDefinitions} keys, in order. */
final class UsedDefinitions {
  private final LongConsumer meter;
  private long[] bits = new long[8];
  private int[] keys = new int[64];
  private int size;

  UsedDefinitions(LongConsumer meter) {
    this.meter = meter;
  }

  /** Returns whether it is new. */
  boolean add(int key) {
    int word = key >>> 6;
    if (word < bits.length && (bits[word] & 1L << key) != 0) {
      return false;
    }
    if (word >= bits.length || size == keys.length) {
      grow(word);
    }
    bits[word] |= 1L << key;
    keys[size++] = key;
    return true;
  }

  int size() {
    return size;
  }

  int key(int index) {
    return keys[index];
  }

  void clear() {
    for (int i = 0; i < size; i++) {
      bits[keys[i] >>> 6] = 0;
    }
    size = 0;
  }

  private void grow(int word) {
    if (word >= bits.length) {
      meter.accept((2L * word - bits.length) * Long.BYTES);
      bits = Arrays.copyOf(bits, 2 * word);
    }
    if (size == keys.length) {
      meter.accept((long) size * Integer.BYTES);
      keys = Arrays.copyOf(keys, 2 * size);
    }
  }
}
