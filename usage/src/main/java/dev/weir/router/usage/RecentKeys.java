package dev.weir.router.usage;

/**
 * Remembers keys until others push them out, to spare work that is harmless to repeat. For one
 * thread.
 *
 * <p>Their 32-bit fingerprints lie in a ring, in the order of their arrival. Senders repeat their
 * series in the same order, so the place after the last one found is tried first, and the index,
 * with its cache misses, is seldom read. Where far more keys go round than fit, it would miss the
 * processor's cache for nothing, so it then rests for a while and calls every key new.
 */
public final class RecentKeys {
  // A place in the ring is a char, which wraps around by itself.
  private static final int PLACES = 1 << Character.SIZE;
  private static final int CELLS = 2 * PLACES;

  private static final int REST_KEYS = 16 * PLACES;

  private final int[] fingerprints = new int[PLACES];
  private final char[] placesByKey = new char[CELLS];
  private char expected;
  private char free;
  private long foundInLap;
  private int resting;

  /** Returns true unless the key, which must be well mixed, is remembered. */
  public boolean add(long key) {
    if (resting > 0) {
      resting--;
      return true;
    }
    int fingerprint = (int) (key >>> 32);
    if (fingerprints[expected] == fingerprint) {
      expected++;
      foundInLap++;
      return false;
    }
    int cell = (int) key & (CELLS - 1);
    boolean isNew = fingerprints[placesByKey[cell]] != fingerprint;
    if (isNew) {
      fingerprints[free] = fingerprint;
      placesByKey[cell] = free++;
      if (free == 0) {
        resting = foundInLap < PLACES / 8 ? REST_KEYS : 0;
        foundInLap = 0;
      }
    } else {
      foundInLap++;
    }
    expected = (char) (placesByKey[cell] + 1);
    return isNew;
  }
}
