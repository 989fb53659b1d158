package dev.weir.aggregator.write.send;

import java.util.random.RandomGenerator;

/** How long one tenant waits after a failure. */
final class Backoff {
  private static final long FIRST_MILLIS = 100;
  private static final long SHORT_OUTAGE_MILLIS = 2_000;
  private static final long LONGEST_MILLIS = 30_000;
  private static final long LONGEST_RETRY_AFTER_MILLIS = 10 * 60_000;

  private int failures;
  private long failingSinceMillis;

  int failures() {
    return failures;
  }

  void reset() {
    failures = 0;
  }

  /**
   * Doubles up to a tenth of the outage so far, so that the wait adds little to a short outage and
   * a store that is down for long is left in peace.
   */
  long nextWaitMillis(long nowMillis, long retryAfterMillis, RandomGenerator random) {
    if (failures == 0) {
      failingSinceMillis = nowMillis;
    }
    long doubled = FIRST_MILLIS << Math.min(failures++, 16);
    long ceiling = Math.max(SHORT_OUTAGE_MILLIS, (nowMillis - failingSinceMillis) / 10);
    long wait = Math.min(doubled, Math.min(ceiling, LONGEST_MILLIS));
    long least = Math.max(wait / 2, Math.min(retryAfterMillis, LONGEST_RETRY_AFTER_MILLIS));
    return least + random.nextLong(wait / 2 + 1);
  }
}
