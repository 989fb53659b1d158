package dev.weir.common.rules;

import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A map that is filled at load and then asked, without allocating, about a range of bytes. */
final class BytesMap<V> {
  private static final class Entry<V> {
    final byte[] key;
    final V value;

    Entry(byte[] key, V value) {
      this.key = key;
      this.value = value;
    }
  }

  private @Nullable Entry<V>[] table = newTable(2);
  private int size;
  // Bit (length % 64) is set for each key, so most strangers are turned away unhashed.
  private long lengths;

  /** Adds a key, unless it is there. */
  void put(byte[] key, V value) {
    if (get(key, 0, key.length) != null) {
      return;
    }
    if (++size * 2 > table.length) {
      @Nullable Entry<V>[] old = table;
      table = newTable(old.length * 2);
      for (Entry<V> entry : old) {
        if (entry != null) {
          table[slotOf(entry.key, 0, entry.key.length)] = entry;
        }
      }
    }
    table[slotOf(key, 0, key.length)] = new Entry<>(key, value);
    lengths |= 1L << key.length;
  }

  @Nullable V get(byte[] bytes, int offset, int length) {
    if ((lengths & (1L << length)) == 0) {
      return null;
    }
    Entry<V> entry = table[slotOf(bytes, offset, length)];
    return entry == null ? null : entry.value;
  }

  private int slotOf(byte[] bytes, int offset, int length) {
    int mask = table.length - 1;
    int slot = (int) Hashes.of(bytes, offset, length) & mask;
    for (Entry<V> entry = table[slot]; entry != null; entry = table[slot]) {
      if (Arrays.equals(entry.key, 0, entry.key.length, bytes, offset, offset + length)) {
        break;
      }
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  @SuppressWarnings("unchecked") // The array never leaves this class.
  private static <V> @Nullable Entry<V>[] newTable(int capacity) {
    return (Entry<V>[]) new Entry<?>[capacity];
  }
}
