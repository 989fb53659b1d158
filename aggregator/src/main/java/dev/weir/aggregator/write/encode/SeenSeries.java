package dev.weir.aggregator.write.encode;

import java.util.Arrays;

/** The hashes of series already written, each with the kind of its last sample. */
final class SeenSeries {
  /** What was known of a series. */
  enum Before {
    NEVER,
    SAME_KIND,
    OTHER_KIND
  }

  private static final long HISTOGRAM_BIT = 1;
  private static final long USED_BIT = 2;

  private long[] table = new long[64];
  private int size;

  // Only there so that the reads which fill the cache are not optimised away.
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  int size() {
    return size;
  }

  /**
   * Waits for these hashes' cache misses side by side, where adding them would take each in turn.
   */
  void prefetch(long[] hashes, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += table[home(hashes[i])];
    }
    fetched = sum;
  }

  Before add(long hash, boolean histogram) {
    long entry = (hash & ~HISTOGRAM_BIT) | USED_BIT | (histogram ? HISTOGRAM_BIT : 0);
    int slot = find(entry);
    long found = table[slot];
    table[slot] = entry;
    if (found != 0) {
      return found == entry ? Before.SAME_KIND : Before.OTHER_KIND;
    }
    if (++size > table.length / 2) {
      grow();
    }
    return Before.NEVER;
  }

  void clear() {
    if (size > 0) {
      Arrays.fill(table, 0);
      size = 0;
    }
  }

  private int home(long hash) {
    return (int) (hash >>> 32) & (table.length - 1);
  }

  private int find(long entry) {
    int mask = table.length - 1;
    int slot = home(entry);
    while (table[slot] != 0 && (table[slot] | HISTOGRAM_BIT) != (entry | HISTOGRAM_BIT)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    long[] old = table;
    table = new long[old.length * 2];
    for (long entry : old) {
      if (entry != 0) {
        table[find(entry)] = entry;
      }
    }
  }
}
