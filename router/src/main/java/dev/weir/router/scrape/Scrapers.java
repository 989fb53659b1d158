package dev.weir.router.scrape;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.common.drop.Drops;
import dev.weir.common.hash.Hashes;
import dev.weir.common.time.AgentThread;
import dev.weir.common.time.Clock;
import dev.weir.router.discovery.Assignments;
import dev.weir.router.discovery.Target;
import dev.weir.router.fetch.Fetcher;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.lines.Text;
import dev.weir.router.route.Routing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Shares a router's targets among {@link Scraper}s, each on a thread. A target stays with one, and
 * each has caches of its own, so it is made only when it gets its first.
 */
public final class Scrapers implements Assignments {
  private static final long STEP_MILLIS = 100;
  private static final Duration DRAIN_PAUSE = Duration.ofMillis(10);

  private record Running(Scraper scraper, AgentThread thread) {}

  private final Scraper.Shared shared;
  private final Supplier<Scraper> newScraper;
  private final Map<Integer, Running> byIndex = new HashMap<>();
  private boolean stopped;

  /** {@code maxKeptBytes} bounds what they all remember for stale markers. */
  public Scrapers(
      int threads,
      Routing routing,
      Forwarder forwarder,
      Fetcher fetcher,
      Clock clock,
      Drops drops,
      long maxKeptBytes) {
    shared = new Scraper.Shared(threads, maxKeptBytes);
    newScraper = () -> new Scraper(routing, forwarder, fetcher, clock, drops, shared);
  }

  public ScrapeStats stats() {
    return shared.stats();
  }

  @Override
  public void scrape(Target target) {
    tell(target.key(), scraper -> scraper.scrape(target));
  }

  @Override
  public void gone(String key) {
    tell(key, scraper -> scraper.gone(key));
  }

  @Override
  public void handedOver(String key) {
    tell(key, scraper -> scraper.handedOver(key));
  }

  /** Stops scraping, and delivers what was read for at most {@code patience}. */
  public void stop(Duration patience) {
    List<Scraper> draining = new ArrayList<>();
    for (Running running : endAssignments()) {
      running.thread().close();
      draining.add(running.scraper());
    }
    long endNanos = System.nanoTime() + patience.toNanos();
    draining.removeIf(Scraper::drain);
    while (!draining.isEmpty() && System.nanoTime() - endNanos < 0) {
      Uninterruptibles.sleepUninterruptibly(DRAIN_PAUSE);
      draining.removeIf(Scraper::drain);
    }
    draining.forEach(Scraper::abandon);
  }

  private synchronized List<Running> endAssignments() {
    stopped = true;
    return List.copyOf(byIndex.values());
  }

  private synchronized void tell(String key, Consumer<Scraper> news) {
    if (!stopped) {
      // Mixed again, since the key's own hash picks its turn: a thread's turns must not bunch up.
      int index = Math.floorMod(Hashes.mix(Hashes.of(Text.of(key))), shared.scrapers());
      news.accept(byIndex.computeIfAbsent(index, this::start).scraper());
    }
  }

  private Running start(int index) {
    Scraper scraper = newScraper.get();
    AgentThread thread = new AgentThread("weir-scrape-" + index, scraper, STEP_MILLIS);
    scraper.onWork(thread::wake);
    thread.start();
    return new Running(scraper, thread);
  }
}
