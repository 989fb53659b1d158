package dev.weir.router.scrape;

import dev.weir.common.config.ScrapeFormats;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import dev.weir.router.discovery.Assignments;
import dev.weir.router.discovery.Target;
import dev.weir.router.fetch.Fetcher;
import dev.weir.router.fetch.Page;
import dev.weir.router.fetch.PageRequest;
import dev.weir.router.fetch.ScrapeFailure;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.lines.Outbox;
import dev.weir.router.route.Routing;
import dev.weir.router.scrape.PageReader.Counts;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts each target's scrape when it is due, and reads what comes back. One thread does its work;
 * assignments and pages reach it by a queue, which holds one page for each target at most.
 */
public final class Scraper implements Agent, Assignments {
  private static final Logger LOG = LoggerFactory.getLogger(Scraper.class);
  private static final long OUTBOX_BYTES = Heap.part(16, 32 << 20);
  // Capped so that a run of large pages cannot hold back the scrapes that are due.
  private static final int MAX_EVENTS_PER_CYCLE = 16;

  /** What the scrapers of one router have in common. */
  record Shared(int scrapers, AtomicLong roomForPages, ScrapeStats stats) {
    Shared(int scrapers, long maxKeptBytes) {
      this(scrapers, new AtomicLong(maxKeptBytes), new ScrapeStats());
    }
  }

  private final Fetcher fetcher;
  private final Clock clock;
  private final Drops drops;
  private final Outbox outbox;
  private final ScrapeWriter writer;
  private final PageReader reader;
  private final ScrapeStats stats;
  private final Queue<Runnable> events = new ConcurrentLinkedQueue<>();
  private final Map<String, TargetState> byKey = new HashMap<>();
  private final TreeSet<TargetState> waiting =
      new TreeSet<>(
          Comparator.<TargetState>comparingLong(state -> state.dueMillis)
              .thenComparing(state -> state.key));
  private volatile Runnable wake = () -> {};
  private long lastMillis;

  /** {@code maxKeptBytes} bounds what is remembered for stale markers. */
  public Scraper(
      Routing routing,
      Forwarder forwarder,
      Fetcher fetcher,
      Clock clock,
      Drops drops,
      long maxKeptBytes) {
    this(routing, forwarder, fetcher, clock, drops, new Shared(1, maxKeptBytes));
  }

  Scraper(
      Routing routing,
      Forwarder forwarder,
      Fetcher fetcher,
      Clock clock,
      Drops drops,
      Shared shared) {
    this.stats = shared.stats();
    this.fetcher = fetcher;
    this.clock = clock;
    this.drops = drops;
    outbox = new Outbox(forwarder, OUTBOX_BYTES / shared.scrapers(), () -> wake.run());
    writer = new ScrapeWriter(routing.newIngest(), forwarder, outbox);
    reader = new PageReader(writer, new LastPages(shared.roomForPages()), drops);
  }

  /** Runs whenever there is new work. */
  public void onWork(Runnable wakeThread) {
    wake = wakeThread;
  }

  public ScrapeStats stats() {
    return stats;
  }

  @Override
  public void scrape(Target target) {
    post(
        () -> {
          TargetState state =
              byKey.computeIfAbsent(target.key(), key -> new TargetState(target, stats));
          boolean keepsTurn =
              waiting.contains(state) && target.interval().equals(state.target.interval());
          state.target = target;
          if (!keepsTurn && !state.fetching) {
            schedule(state, clock.millis());
          }
        });
  }

  @Override
  public void gone(String key) {
    post(() -> withdraw(key, this::endSeries));
  }

  @Override
  public void handedOver(String key) {
    post(() -> withdraw(key, state -> reader.forget(key)));
  }

  @Override
  public int doWork() {
    int work = 0;
    for (Runnable event; work < MAX_EVENTS_PER_CYCLE && (event = events.poll()) != null; work++) {
      run(event);
    }
    long now = clock.millis();
    if (now < lastMillis) {
      List.copyOf(waiting).forEach(state -> schedule(state, now));
    }
    lastMillis = now;
    for (; !waiting.isEmpty() && waiting.first().dueMillis <= now; work++) {
      start(waiting.first(), now);
    }
    return work + outbox.doWork(now);
  }

  /**
   * Goes on delivering what was read, and returns whether that is done. For a router that stops: it
   * writes no stale markers, since its targets live on.
   */
  public boolean drain() {
    outbox.doWork(clock.millis());
    return outbox.isEmpty();
  }

  /** Counts what {@link #drain} has left. */
  public void abandon() {
    long lost = outbox.heldSamples();
    if (lost > 0 && drops.count(DropReason.OVERLOADED, lost)) {
      drops.example(DropReason.OVERLOADED, "no aggregator took scrapes before the router stopped");
    }
  }

  private void post(Runnable event) {
    events.add(event);
    wake.run();
  }

  private static void run(Runnable event) {
    try {
      event.run();
    } catch (RuntimeException e) {
      // Whatever one target sets off, this thread must live on for the others.
      LOG.error("A scrape could not be handled", e);
    }
  }

  private void schedule(TargetState state, long afterMillis) {
    waiting.remove(state);
    state.dueMillis = state.turnAfter(afterMillis);
    waiting.add(state);
  }

  private void withdraw(String key, Consumer<TargetState> last) {
    TargetState state = byKey.remove(key);
    if (state != null) {
      waiting.remove(state);
      state.end();
      last.accept(state);
    }
  }

  private void endSeries(TargetState state) {
    if (state.wasScraped()) {
      writer.begin(state.target);
      long timeMillis = Math.max(clock.millis(), state.startedMillis + 1);
      reader.endAll(state.key, timeMillis);
      writer.endReports(timeMillis);
      writer.finish();
    }
  }

  private void start(TargetState state, long nowMillis) {
    waiting.remove(state);
    state.startedMillis = nowMillis;
    if (outbox.isFull()) {
      // A counter's next scrape makes up for this one.
      state.failed(new ScrapeFailure(Reason.OVERLOADED, "earlier scrapes wait for an aggregator"));
      schedule(state, nowMillis);
      return;
    }
    state.fetching = true;
    fetch(
        state.target.request(),
        (page, endMillis) -> onPage(state, page, endMillis),
        (failure, endMillis) -> finish(state, endMillis, () -> fail(state, failure)));
  }

  /** Either outcome comes on this thread, with the time at which it arrived. */
  private void fetch(
      PageRequest request, ObjLongConsumer<Page> onPage, ObjLongConsumer<ScrapeFailure> onFailure) {
    fetcher.fetch(
        request,
        new Fetcher.Outcome() {
          @Override
          public void fetched(Page page) {
            long endMillis = clock.millis();
            post(() -> onPage.accept(page, endMillis));
          }

          @Override
          public void failed(ScrapeFailure failure) {
            long endMillis = clock.millis();
            post(() -> onFailure.accept(failure, endMillis));
          }
        });
  }

  /** A page that may hide counters waits for their types, so that no sample gets a wrong one. */
  private void onPage(TargetState state, Page page, long endMillis) {
    PageRequest request = state.target.request();
    ScrapeFormats text = request.formats().textOnly();
    if (!page.openMetrics()
        || text.mediaTypes().isEmpty()
        || !reader.mayHideCounters(state, page)) {
      finish(state, page, endMillis);
      return;
    }
    fetch(
        request.in(text),
        (types, later) -> {
          reader.learnTypes(state, types);
          types.release().run();
          finish(state, page, endMillis);
        },
        (failure, later) -> {
          state.hiddenCounters.askAgainLater(state.startedMillis);
          finish(state, page, endMillis);
        });
  }

  private void finish(TargetState state, Page page, long endMillis) {
    try {
      finish(state, endMillis, () -> read(state, page));
    } finally {
      page.release().run();
    }
  }

  @SuppressWarnings("ReferenceEquality") // The target may have gone and come back meanwhile.
  private void finish(TargetState state, long endMillis, Supplier<Counts> outcome) {
    if (byKey.get(state.key) != state) {
      return;
    }
    state.fetching = false;
    schedule(state, Math.min(state.startedMillis, endMillis));
    writer.begin(state.target);
    Counts counts = outcome.get();
    long timeMillis = state.startedMillis;
    writer.report(HealthSeries.UP, state.isUp() ? 1 : 0, timeMillis);
    writer.report(HealthSeries.DURATION, Math.max(0, endMillis - timeMillis) / 1000.0, timeMillis);
    writer.report(HealthSeries.SCRAPED, counts.scraped(), timeMillis);
    writer.report(HealthSeries.KEPT, counts.kept(), timeMillis);
    writer.report(HealthSeries.ADDED, counts.added(), timeMillis);
    writer.finish();
  }

  private Counts read(TargetState state, Page page) {
    try {
      Counts counts = reader.read(state, page);
      state.succeeded();
      return counts;
    } catch (ScrapeFailure failure) {
      return fail(state, failure);
    }
  }

  private Counts fail(TargetState state, ScrapeFailure failure) {
    state.failed(failure);
    reader.endAll(state.key, state.startedMillis);
    return Counts.NONE;
  }
}
