package dev.weir.common.ring;

import com.google.common.hash.Hashing;
import dev.weir.common.hash.Hashes;

/** The units in which outputs are owned and handed over. */
public final class Slots {
  public static final int COUNT = 1 << 16;

  private Slots() {}

  /** The slot of an output, from the sum of its family's and its label set's placement hashes. */
  public static int of(long placement) {
    return (int) (Hashes.mix(placement) >>> 48);
  }

  /** The index of the slot's owner in a ring of that many aggregators. */
  public static int owner(int slot, int ringSize) {
    return Hashing.consistentHash(slot, ringSize);
  }
}
