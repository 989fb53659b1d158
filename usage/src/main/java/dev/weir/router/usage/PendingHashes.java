package dev.weir.router.usage;

import dev.weir.common.usage.Distinct;

/**
 * Hashes on their way into sketches, in runs that share one. They go in by tight loops, under one
 * lock. For one thread.
 */
final class PendingHashes {
  private static final int CAPACITY = 2048;

  private final UsageTable table;
  private final long[] hashes = new long[CAPACITY];
  private final byte[] changes = new byte[CAPACITY];
  private final Distinct[] runSketches = new Distinct[CAPACITY];
  private final int[] runStarts = new int[CAPACITY + 1];
  private int size;
  private int runs;

  PendingHashes(UsageTable table) {
    this.table = table;
  }

  @SuppressWarnings("ReferenceEquality") // A sketch has no equality but its identity.
  void add(Distinct sketch, long hash) {
    if (runs == 0 || runSketches[runs - 1] != sketch) {
      runSketches[runs] = sketch;
      runStarts[runs++] = size;
    }
    hashes[size++] = hash;
    if (size == CAPACITY) {
      flush();
    }
  }

  /** Adds the first {@code count} hashes, which must be few, as a run of their own. */
  void addAll(Distinct sketch, long[] run, int count) {
    if (size + count >= CAPACITY) {
      flush();
    }
    runSketches[runs] = sketch;
    runStarts[runs++] = size;
    System.arraycopy(run, 0, hashes, size, count);
    size += count;
  }

  void flush() {
    runStarts[runs] = size;
    synchronized (table) {
      // Most hashes change nothing, and a write would take the memory from the other cores' caches.
      for (int run = 0; run < runs; run++) {
        runSketches[run].markChanges(hashes, runStarts[run], runStarts[run + 1], changes);
      }
      for (int run = 0; run < runs; run++) {
        addChanges(runSketches[run], runStarts[run], runStarts[run + 1]);
      }
    }
    clear();
  }

  void clear() {
    size = 0;
    runs = 0;
  }

  private void addChanges(Distinct sketch, int from, int to) {
    for (int i = from; i < to; i++) {
      if (changes[i] != 0) {
        table.add(sketch, hashes[i]);
      }
    }
  }
}
