package dev.weir.router.usage;

import dev.weir.common.usage.Distinct;

/**
 * Hashes on their way into sketches, in runs that share one. They go in by tight loops, and a
 * flow's lock is taken only for those that change something. For one thread.
 */
final class PendingHashes {
  private static final int CAPACITY = 2048;

  private final UsageTable table;
  private final long[] hashes = new long[CAPACITY];
  private final byte[] changes = new byte[CAPACITY];
  private final Distinct[] runSketches = new Distinct[CAPACITY];
  private final FlowTally[] runFlows = new FlowTally[CAPACITY];
  private final int[] runStarts = new int[CAPACITY + 1];
  private int size;
  private int runs;

  PendingHashes(UsageTable table) {
    this.table = table;
  }

  @SuppressWarnings("ReferenceEquality") // A sketch has no equality but its identity.
  void add(FlowTally flow, Distinct sketch, long hash) {
    if (runs == 0 || runSketches[runs - 1] != sketch) {
      startRun(flow, sketch);
    }
    hashes[size++] = hash;
    if (size == CAPACITY) {
      flush();
    }
  }

  /** Adds the first {@code count} hashes, which must be few, as a run of their own. */
  void addAll(FlowTally flow, Distinct sketch, long[] run, int count) {
    if (size + count >= CAPACITY) {
      flush();
    }
    startRun(flow, sketch);
    System.arraycopy(run, 0, hashes, size, count);
    size += count;
  }

  void flush() {
    runStarts[runs] = size;
    // Most hashes change nothing, and a write would take the memory from the other cores' caches.
    for (int run = 0; run < runs; run++) {
      runSketches[run].markChanges(hashes, runStarts[run], runStarts[run + 1], changes);
    }
    for (int run = 0; run < runs; run++) {
      int first = runStarts[run];
      while (first < runStarts[run + 1] && changes[first] == 0) {
        first++;
      }
      if (first < runStarts[run + 1]) {
        addChanges(runFlows[run], runSketches[run], first, runStarts[run + 1]);
      }
    }
    clear();
  }

  void clear() {
    size = 0;
    runs = 0;
  }

  private void startRun(FlowTally flow, Distinct sketch) {
    runFlows[runs] = flow;
    runSketches[runs] = sketch;
    runStarts[runs++] = size;
  }

  private void addChanges(FlowTally flow, Distinct sketch, int from, int to) {
    synchronized (flow) {
      for (int i = from; i < to; i++) {
        if (changes[i] != 0) {
          table.add(sketch, hashes[i]);
        }
      }
    }
  }
}
