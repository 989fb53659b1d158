package dev.weir.router.cache;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Entries by a small number and some bytes. Nothing is evicted singly: the owner clears a cache
 * that {@link #isFull}, at a moment when it holds no entry, and the entries are then used again. So
 * a miss costs a copy of the key and no allocation.
 */
public final class ByteCache<T extends Cached> {
  private static final int INITIAL_ENTRIES = 32;

  private final int maxEntries;
  private final int maxKeyBytes;
  private final Supplier<T> factory;
  private final ByteWriter keys = new ByteWriter();
  private Cached[] entries = new Cached[INITIAL_ENTRIES];
  // Open addressing. A cell holds 32 bits of the key's hash, then the entry's id plus one.
  private long[] cells = new long[2 * INITIAL_ENTRIES];
  private int size;
  private int keyBytes;
  private int latest = -1;
  private int missedHash;
  private int missedKind;

  public ByteCache(int maxEntries, int maxKeyBytes, Supplier<T> factory) {
    this.maxEntries = maxEntries;
    this.maxKeyBytes = maxKeyBytes;
    this.factory = factory;
  }

  /** After a miss, {@link #add} makes the entry. */
  public @Nullable T find(int kind, byte[] bytes, int offset, int length) {
    // Senders repeat themselves in the same order, so most keys need not be hashed.
    int expected = latest < 0 ? -1 : entries[latest].successor;
    if (expected >= 0) {
      T entry = get(expected);
      if (entry.kind == kind && hasKey(entry, bytes, offset, length)) {
        latest = expected;
        return entry;
      }
    }
    return search(kind, bytes, offset, length);
  }

  private @Nullable T search(int kind, byte[] bytes, int offset, int length) {
    int hash = (int) Hashes.of(bytes, offset, length) + kind * 0x9e3779b9;
    int mask = cells.length - 1;
    for (int at = hash & mask; cells[at] != 0; at = (at + 1) & mask) {
      if ((int) (cells[at] >>> 32) == hash) {
        T entry = get((int) cells[at] - 1);
        if (entry.kind == kind && hasKey(entry, bytes, offset, length)) {
          follow(entry);
          return entry;
        }
      }
    }
    missedHash = hash;
    missedKind = kind;
    keys.truncate(keyBytes);
    keys.put(bytes, offset, length);
    return null;
  }

  public @Nullable T find(int kind, ByteWriter key) {
    return find(kind, key.array(), 0, key.size());
  }

  /** Returns the entry for the key that last missed. The caller sets every one of its fields. */
  public T add() {
    if (size == entries.length) {
      grow();
    }
    if (entries[size] == null) {
      entries[size] = factory.get();
    }
    T entry = get(size);
    entry.id = size++;
    entry.kind = missedKind;
    entry.keyAt = keyBytes;
    entry.keyLength = keys.size() - keyBytes;
    entry.successor = -1;
    follow(entry);
    keyBytes = keys.size();
    place((long) missedHash << 32 | size);
    return entry;
  }

  @SuppressWarnings("unchecked") // Only the factory fills the array.
  public T get(int id) {
    return (T) entries[id];
  }

  /** The array that holds every key, until the next miss. */
  public byte[] keys() {
    return keys.array();
  }

  public int keyOffset(Cached entry) {
    return entry.keyAt;
  }

  public int keyLength(Cached entry) {
    return entry.keyLength;
  }

  public boolean isFull() {
    return size >= maxEntries || keyBytes >= maxKeyBytes;
  }

  public void clear() {
    Arrays.fill(cells, 0);
    keys.clear(4 * maxKeyBytes);
    size = 0;
    keyBytes = 0;
    latest = -1;
  }

  private void follow(Cached entry) {
    if (latest >= 0) {
      entries[latest].successor = entry.id;
    }
    latest = entry.id;
  }

  private boolean hasKey(Cached entry, byte[] bytes, int offset, int length) {
    return entry.keyLength == length
        && Bytes.equal(keys.array(), entry.keyAt, bytes, offset, length);
  }

  private void place(long cell) {
    int mask = cells.length - 1;
    int at = (int) (cell >>> 32) & mask;
    while (cells[at] != 0) {
      at = (at + 1) & mask;
    }
    cells[at] = cell;
  }

  private void grow() {
    entries = Arrays.copyOf(entries, 2 * size);
    long[] old = cells;
    cells = new long[2 * entries.length];
    for (long cell : old) {
      if (cell != 0) {
        place(cell);
      }
    }
  }
}
