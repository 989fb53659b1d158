package dev.weir.router.usage;

/**
 * Remembers keys until others push them out, to spare work that is harmless to repeat. For one
 * thread.
 *
 * <p>Their 32-bit fingerprints lie in a ring, in the order of their arrival. Senders repeat their
 * series in the same order, so the place after the last one found is tried first, and the index,
 * with its cache misses, is seldom read. Where far more keys go round than fit, the ring grows. At
 * its largest it would miss the processor's cache for nothing, so it then rests for a while and
 * calls every key new.
 */
public final class RecentKeys {
  private static final int FIRST_PLACES = 1 << 16;
  private static final int GROWTH = 4;
  private static final int CELLS_PER_PLACE = 2;
  private static final int RESTING_LAPS = 16;

  private final int maxPlaces;
  private int[] fingerprints = new int[FIRST_PLACES];
  private int[] placesByKey = new int[CELLS_PER_PLACE * FIRST_PLACES];
  private int expected;
  private int free;
  private long foundInLap;
  private long resting;

  /** One that never grows. */
  public RecentKeys() {
    this(FIRST_PLACES);
  }

  /** One that may grow towards this many keys, at 12 bytes each. */
  public RecentKeys(int maxKeys) {
    maxPlaces = Integer.highestOneBit(maxKeys);
  }

  /** Returns true unless the key, which must be well mixed, is remembered. */
  public boolean add(long key) {
    if (resting > 0) {
      resting--;
      return true;
    }
    int fingerprint = (int) (key >>> 32);
    if (fingerprints[expected] == fingerprint) {
      expected = after(expected);
      foundInLap++;
      return false;
    }
    int cell = (int) key & (placesByKey.length - 1);
    if (fingerprints[placesByKey[cell]] == fingerprint) {
      expected = after(placesByKey[cell]);
      foundInLap++;
      return false;
    }
    fingerprints[free] = fingerprint;
    placesByKey[cell] = free;
    free = after(free);
    expected = free;
    if (free == 0) {
      endLap();
    }
    return true;
  }

  private int after(int place) {
    return (place + 1) & (fingerprints.length - 1);
  }

  private void endLap() {
    int places = fingerprints.length;
    boolean tooSmall = foundInLap < places / 8;
    foundInLap = 0;
    if (tooSmall && places < maxPlaces) {
      fingerprints = new int[Math.min(maxPlaces, GROWTH * places)];
      placesByKey = new int[CELLS_PER_PLACE * fingerprints.length];
    } else if (tooSmall) {
      resting = (long) RESTING_LAPS * places;
    }
  }
}
