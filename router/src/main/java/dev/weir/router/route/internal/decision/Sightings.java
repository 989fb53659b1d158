package dev.weir.router.route.internal.decision;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A few bits for each of the keys that a router has lately seen. Safe on any thread. Its size is
 * fixed, so a key may be crowded out, which at worst changes when a warning is given.
 */
public final class Sightings {
  private static final int CELLS = 1 << 16;
  private static final long NOTE_MASK = 0xffffffffL;

  // A cell holds the top of a key, then its note.
  private final AtomicLongArray cells = new AtomicLongArray(CELLS);

  /** What was last noted for the key, or 0. */
  int get(long key) {
    long cell = cells.get((int) key & (CELLS - 1));
    return ((cell ^ key) & ~NOTE_MASK) == 0 ? (int) cell : 0;
  }

  void put(long key, int note) {
    cells.set((int) key & (CELLS - 1), (key & ~NOTE_MASK) | (note & NOTE_MASK));
  }
}
