package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;

/** Numbers byte strings from 0, in the order that they are added. */
final class KeyTable {
  static final int ABSENT = -1;

  private static final int FIRST_SLOTS = 256;
  private static final int KEEP_BYTES = 8 << 20;

  private final ByteWriter keys = new ByteWriter();
  // The upper half of a key's hash above its number plus one; 0 is a free slot.
  private long[] slots = new long[FIRST_SLOTS];
  private int[] offsets = new int[FIRST_SLOTS / 2 + 1];
  private int size;

  int size() {
    return size;
  }

  int bytes() {
    return keys.size();
  }

  int find(byte[] key, int length) {
    int hash = hash(key, length);
    int mask = slots.length - 1;
    for (int at = hash & mask; slots[at] != 0; at = (at + 1) & mask) {
      int number = (int) slots[at] - 1;
      if ((int) (slots[at] >>> Integer.SIZE) == hash
          && Arrays.equals(keys.array(), offsets[number], offsets[number + 1], key, 0, length)) {
        return number;
      }
    }
    return ABSENT;
  }

  /** Adds a key that is absent, and returns its number. */
  int add(byte[] key, int length) {
    if (size == slots.length / 2) {
      grow();
    }
    keys.put(key, 0, length);
    size++;
    offsets[size] = keys.size();
    place((long) hash(key, length) << Integer.SIZE | size);
    return size - 1;
  }

  void clear() {
    Arrays.fill(slots, 0);
    keys.clear(KEEP_BYTES);
    size = 0;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[old.length * 2];
    offsets = Arrays.copyOf(offsets, old.length + 1);
    for (long entry : old) {
      if (entry != 0) {
        place(entry);
      }
    }
  }

  private void place(long entry) {
    int mask = slots.length - 1;
    int at = (int) (entry >>> Integer.SIZE) & mask;
    while (slots[at] != 0) {
      at = (at + 1) & mask;
    }
    slots[at] = entry;
  }

  private static int hash(byte[] key, int length) {
    return (int) (Hashes.of(key, 0, length) >>> Integer.SIZE);
  }
}
