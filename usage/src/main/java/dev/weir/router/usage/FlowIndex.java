package dev.weir.router.usage;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a tally by its key, without boxing it. */
final class FlowIndex {
  private final @Nullable FlowTally[] slots;

  /** {@code capacity} is a power of two. */
  FlowIndex(int capacity) {
    slots = new FlowTally[2 * capacity];
  }

  @Nullable FlowTally find(long key) {
    return slots[slotOf(key)];
  }

  void add(FlowTally tally) {
    slots[slotOf(tally.key)] = tally;
  }

  void reset(List<FlowTally> tallies) {
    Arrays.fill(slots, null);
    tallies.forEach(this::add);
  }

  private int slotOf(long key) {
    int mask = slots.length - 1;
    for (int slot = (int) key & mask; ; slot = (slot + 1) & mask) {
      FlowTally tally = slots[slot];
      if (tally == null || tally.key == key) {
        return slot;
      }
    }
  }
}
