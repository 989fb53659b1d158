package dev.weir.router.usage;

/**
 * Remembers keys until others push them out, to spare work that is harmless to repeat. For one
 * thread.
 *
 * <p>Their 32-bit fingerprints lie in a ring, in the order of their arrival. Senders repeat their
 * series in the same order, so the place after the last one found is tried first, and the index,
 * with its cache misses, is seldom read.
 */
public final class RecentKeys {
  // A place in the ring is a char, which wraps around by itself.
  private static final int PLACES = 1 << Character.SIZE;
  private static final int CELLS = 2 * PLACES;

  private final int[] fingerprints = new int[PLACES];
  private final char[] placesByKey = new char[CELLS];
  private char expected;
  private char free;

  /** Returns true unless the key, which must be well mixed, is remembered. */
  public boolean add(long key) {
    int fingerprint = (int) (key >>> 32);
    if (fingerprints[expected] == fingerprint) {
      expected++;
      return false;
    }
    int cell = (int) key & (CELLS - 1);
    boolean isNew = fingerprints[placesByKey[cell]] != fingerprint;
    if (isNew) {
      fingerprints[free] = fingerprint;
      placesByKey[cell] = free++;
    }
    expected = (char) (placesByKey[cell] + 1);
    return isNew;
  }
}
