package dev.weir.router.usage;

/**
 * Remembers keys until others push them out, to spare work that is harmless to repeat. Each slot
 * holds two 32-bit fingerprints, the newer in its low half. For one thread.
 */
public final class RecentKeys {
  private static final int SLOTS = 1 << 16;

  private final long[] slots = new long[SLOTS];

  /** Returns true unless the key, which must be well mixed, is remembered. */
  public boolean add(long key) {
    int slot = (int) key & (SLOTS - 1);
    int fingerprint = (int) (key >>> 32);
    long both = slots[slot];
    if ((int) both == fingerprint || (int) (both >>> 32) == fingerprint) {
      return false;
    }
    slots[slot] = both << 32 | key >>> 32;
    return true;
  }
}
