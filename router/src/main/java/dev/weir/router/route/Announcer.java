package dev.weir.router.route;

import dev.weir.common.ring.Ring;
import dev.weir.router.cache.LongList;

/** Picks the senders that one request announces, and records them once it is well formed. */
final class Announcer {
  private static final int RECENT = 1024;

  private final Announcements announcements;
  private final LongList keys = new LongList();
  // By a key's low bits, where it may be in the list: a request can name a sender many times.
  private final int[] positions = new int[RECENT];
  private long ringVersion;
  private long nowMillis;

  Announcer(Announcements announcements) {
    this.announcements = announcements;
  }

  void begin(Ring ring, long millis) {
    keys.clear();
    ringVersion = announcements.versionOf(ring);
    nowMillis = millis;
  }

  boolean shouldAnnounce(long senderHash) {
    long key = Announcements.key(senderHash, ringVersion);
    int recent = (int) key & (RECENT - 1);
    boolean listed = positions[recent] < keys.size() && keys.get(positions[recent]) == key;
    if (listed || !announcements.isDue(key, nowMillis)) {
      return false;
    }
    positions[recent] = keys.size();
    keys.add(key);
    return true;
  }

  void publish() {
    for (int i = 0; i < keys.size(); i++) {
      announcements.announced(keys.get(i), nowMillis);
    }
  }
}
