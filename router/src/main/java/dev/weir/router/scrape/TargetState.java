package dev.weir.router.scrape;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.weir.common.hash.Hashes;
import dev.weir.router.discovery.Target;
import dev.weir.router.fetch.ScrapeFailure;
import dev.weir.router.lines.Text;
import dev.weir.router.scrape.ScrapeStats.Health;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One target's turn and health. Confined to the scraper's thread. */
final class TargetState {
  private static final Logger LOG = LoggerFactory.getLogger(TargetState.class);
  private static final long WARN_EVERY_MILLIS = 10 * 60_000;
  private static final long CHANGE_EVERY_MILLIS = 30_000;
  private static final int MAX_SHOWN_CHARACTERS = 500;

  final String key;
  final HiddenCounters hiddenCounters = new HiddenCounters();
  Target target;
  long dueMillis;
  long startedMillis;
  boolean fetching;

  private final ScrapeStats stats;
  private Health health = Health.UNKNOWN;
  private ScrapeFailure.@Nullable Reason lastLogged;
  private long warnedMillis;

  TargetState(Target target, ScrapeStats stats) {
    this.key = target.key();
    this.target = target;
    this.stats = stats;
    stats.countTargets(health, 1);
  }

  /**
   * Its place in the interval comes from its key and not from when it was found. That spreads the
   * load, and a router that takes it over keeps its rhythm.
   */
  long turnAfter(long millis) {
    long interval = target.interval().toMillis();
    long phase = Math.floorMod(Hashes.of(Text.of(key)), interval);
    return millis + interval - Math.floorMod(millis - phase, interval);
  }

  boolean wasScraped() {
    return health != Health.UNKNOWN;
  }

  boolean isUp() {
    return health == Health.UP;
  }

  void succeeded() {
    become(Health.UP);
    if (lastLogged != null) {
      LOG.info("Scraping {} again", shown(target.toString()));
      lastLogged = null;
    }
  }

  /** A lasting fault is logged now and then, and one that comes and goes a little more often. */
  void failed(ScrapeFailure failure) {
    become(Health.DOWN);
    stats.countFailure(failure.reason());
    long pause = failure.reason() == lastLogged ? WARN_EVERY_MILLIS : CHANGE_EVERY_MILLIS;
    if (Math.abs(startedMillis - warnedMillis) >= pause) {
      lastLogged = failure.reason();
      warnedMillis = startedMillis;
      LOG.warn("Cannot scrape {}", shown(target + ": " + failure.getMessage()));
    }
  }

  void end() {
    stats.countTargets(health, -1);
  }

  private void become(Health next) {
    stats.countScrape();
    if (next != health) {
      stats.countTargets(health, -1);
      stats.countTargets(next, 1);
      health = next;
    }
  }

  private static String shown(String text) {
    return CharMatcher.javaIsoControl()
        .replaceFrom(Ascii.truncate(text, MAX_SHOWN_CHARACTERS, "..."), ' ');
  }
}
