package dev.weir.router.route;

import dev.weir.common.hash.Hashes;
import dev.weir.common.ring.Ring;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * When each sender was last announced to every aggregator. Safe on any thread. Its size is fixed: a
 * sender that is crowded out, or is raced for, is merely announced again early.
 */
final class Announcements {
  static final long EVERY_MILLIS = 60_000;

  private static final int CELLS = 1 << 18;
  private static final int WAYS = 8;
  // A cell holds the top of a sender's key, then the second of its announcement, which wraps.
  private static final long SECONDS_MASK = (1L << 24) - 1;

  private record RingVersion(@Nullable Ring ring, long number) {}

  private final AtomicLongArray cells = new AtomicLongArray(CELLS);
  private volatile RingVersion version = new RingVersion(null, 0);

  /** What to pass to {@link #key}. It changes with the ring, which makes every sender due. */
  @SuppressWarnings("ReferenceEquality") // Comparing hundreds of addresses is for a new ring only.
  long versionOf(Ring ring) {
    RingVersion known = version;
    if (known.ring() != ring) {
      known =
          new RingVersion(ring, ring.equals(known.ring()) ? known.number() : known.number() + 1);
      version = known;
    }
    return known.number();
  }

  static long key(long senderHash, long ringVersion) {
    return Hashes.combine(senderHash, ringVersion);
  }

  boolean isDue(long key, long nowMillis) {
    long cell = cells.get(cellFor(key, nowMillis));
    return !holds(cell, key) || ageSeconds(cell, nowMillis) * 1000 >= EVERY_MILLIS;
  }

  void announced(long key, long nowMillis) {
    cells.set(cellFor(key, nowMillis), (key & ~SECONDS_MASK) | (nowMillis / 1000 & SECONDS_MASK));
  }

  /** The key's own cell, or else the one that is best taken for it. */
  private int cellFor(long key, long nowMillis) {
    int first = (int) key & (CELLS - WAYS);
    int oldest = first;
    long oldestAge = -1;
    for (int at = first; at < first + WAYS; at++) {
      long cell = cells.get(at);
      if (cell == 0 || holds(cell, key)) {
        return at;
      }
      if (ageSeconds(cell, nowMillis) > oldestAge) {
        oldestAge = ageSeconds(cell, nowMillis);
        oldest = at;
      }
    }
    return oldest;
  }

  private static boolean holds(long cell, long key) {
    return cell != 0 && ((cell ^ key) & ~SECONDS_MASK) == 0;
  }

  /** After the clock has stepped back this is huge, which is the safe way to be wrong. */
  private static long ageSeconds(long cell, long nowMillis) {
    return (nowMillis / 1000 - cell) & SECONDS_MASK;
  }
}
