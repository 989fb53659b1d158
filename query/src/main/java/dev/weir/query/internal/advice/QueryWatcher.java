package dev.weir.query.internal.advice;

import com.google.common.base.Suppliers;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.common.config.Config;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.config.StoreAccess;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.gateway.GatewayView;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.QueryFinder;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the queries of the {@code impact} section at hand, and reads them again as they change. */
public final class QueryWatcher {
  private static final Logger LOG = LoggerFactory.getLogger(QueryWatcher.class);
  private static final long FILES_MILLIS = 5_000;
  private static final long STORES_MILLIS = 60_000;

  private final Supplier<ImpactConfig> settings;
  private final Supplier<GatewayView> gateway;
  private final Clock clock;
  private final Map<StoreAccess, Found> fromStores = new HashMap<>();
  private volatile KnownQueries known = new KnownQueries(Found.NOTHING, Duration.ZERO);
  private @Nullable ImpactConfig followed;
  private List<String> fingerprint = List.of();
  private Found fromFiles = Found.NOTHING;
  private @Nullable GatewayView followedGateway;
  private List<String> recordFingerprint = List.of();
  private Found fromRecord = Found.NOTHING;
  private long filesMillis;
  private long storesMillis;

  public QueryWatcher(Supplier<ImpactConfig> settings, Clock clock) {
    this(settings, Suppliers.ofInstance(GatewayView.of(Config.defaults())), clock);
  }

  public QueryWatcher(Supplier<ImpactConfig> settings, Supplier<GatewayView> gateway, Clock clock) {
    this.gateway = gateway;
    this.settings = settings;
    this.clock = clock;
  }

  /** Keeps refreshing until closed. Closing does not wait, since a store may be slow to answer. */
  public AutoCloseable start() {
    ScheduledExecutorService thread =
        Executors.newSingleThreadScheduledExecutor(
            new ThreadFactoryBuilder().setNameFormat("weir-queries").setDaemon(true).build());
    var unused = thread.scheduleWithFixedDelay(this::refreshOrLog, 0, 1, TimeUnit.SECONDS);
    return thread::shutdownNow;
  }

  private void refreshOrLog() {
    try {
      refresh();
    } catch (RuntimeException e) {
      LOG.warn("The queries could not be read.", e);
    }
  }

  /** Safe on any thread. */
  public KnownQueries known() {
    return known;
  }

  /** Reads what is due, which may take a while. For one thread. */
  public void refresh() {
    ImpactConfig now = settings.get();
    GatewayView view = gateway.get();
    boolean changed = !now.equals(followed) || !view.equals(followedGateway);
    followedGateway = view;
    followed = now;
    long nowMillis = clock.millis();
    boolean storesDue = changed || Math.abs(nowMillis - storesMillis) >= STORES_MILLIS;
    if (!storesDue && Math.abs(nowMillis - filesMillis) < FILES_MILLIS) {
      return;
    }
    filesMillis = nowMillis;
    List<String> files = QueryFinder.fingerprint(now.paths());
    if (!files.equals(fingerprint)) {
      fingerprint = files;
      fromFiles = QueryFinder.find(now.paths(), List.of());
    }
    // Apart from the other files, since it is written again every few seconds.
    List<String> record = QueryFinder.fingerprint(view.recordFiles());
    if (!record.equals(recordFingerprint)) {
      recordFingerprint = record;
      fromRecord = QueryFinder.find(view.recordFiles(), List.of());
    }
    if (storesDue) {
      storesMillis = nowMillis;
      fromStores.keySet().retainAll(now.rules());
      now.rules().forEach(this::ask);
    }
    Found all =
        now.rules().stream()
            .map(store -> fromStores.getOrDefault(store, Found.NOTHING))
            .reduce(fromFiles.plus(fromRecord), Found::plus);
    if (changed || !all.equals(known.found())) {
      known = new KnownQueries(all, now.scrapeInterval(), view.dialect());
    }
  }

  /** While a store does not answer, its alerts must not seem to be gone. */
  private void ask(StoreAccess store) {
    Found answer = QueryFinder.find(List.of(), List.of(store));
    Found before = fromStores.getOrDefault(store, Found.NOTHING);
    fromStores.put(
        store,
        answer.unread().isEmpty()
            ? answer
            : new Found(before.queries(), answer.unread(), before.skipped(), before.notes()));
  }
}
