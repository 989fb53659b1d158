package dev.weir.router.scrape;

import dev.weir.router.fetch.ScrapeFailure.Reason;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** How scraping is going. Safe on any thread. */
public final class ScrapeStats {
  /** A target's state, by its last scrape. */
  public enum Health {
    UNKNOWN,
    UP,
    DOWN
  }

  private final AtomicLong scrapes = new AtomicLong();
  private final AtomicLongArray failures = new AtomicLongArray(Reason.values().length);
  private final AtomicLongArray targets = new AtomicLongArray(Health.values().length);

  public long scrapes() {
    return scrapes.get();
  }

  public long failures(Reason reason) {
    return failures.get(reason.ordinal());
  }

  public long targets(Health health) {
    return targets.get(health.ordinal());
  }

  void countScrape() {
    scrapes.incrementAndGet();
  }

  void countFailure(Reason reason) {
    failures.incrementAndGet(reason.ordinal());
  }

  void countTargets(Health health, int change) {
    targets.addAndGet(health.ordinal(), change);
  }
}
