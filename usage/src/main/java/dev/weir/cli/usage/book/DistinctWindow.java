package dev.weir.cli.usage.book;

import dev.weir.common.usage.Distinct;

/** Distinct hashes of the last few generations, so that those that stop coming are forgotten. */
final class DistinctWindow {
  /** Of which the newest is still being filled. */
  static final int GENERATIONS = 3;

  private static final int OVERHEAD_BYTES = 96;
  private static final long UNKNOWN = -1;

  private final Distinct[] generations = {new Distinct(), new Distinct(), new Distinct()};
  private long estimate;

  void add(Distinct hashes) {
    generations[0].addAll(hashes);
    estimate = UNKNOWN;
  }

  DistinctWindow copy() {
    DistinctWindow copy = new DistinctWindow();
    for (int i = 0; i < GENERATIONS; i++) {
      copy.generations[i].addAll(generations[i]);
    }
    copy.estimate = estimate;
    return copy;
  }

  /** Forgets the oldest generation, and returns whether nothing is left. */
  boolean age() {
    System.arraycopy(generations, 0, generations, 1, GENERATIONS - 1);
    generations[0] = new Distinct();
    estimate = UNKNOWN;
    return isEmpty();
  }

  boolean isEmpty() {
    for (Distinct generation : generations) {
      if (!generation.isEmpty()) {
        return false;
      }
    }
    return true;
  }

  long estimate() {
    if (estimate == UNKNOWN) {
      Distinct union = new Distinct();
      for (Distinct generation : generations) {
        union.addAll(generation);
      }
      estimate = union.estimate();
    }
    return estimate;
  }

  long bytes() {
    long total = OVERHEAD_BYTES;
    for (Distinct generation : generations) {
      total += generation.bytes();
    }
    return total;
  }
}
