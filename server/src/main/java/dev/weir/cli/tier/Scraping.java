package dev.weir.cli.tier;

import dev.weir.cli.kubernetes.PodWatch;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.process.Context;
import dev.weir.cli.process.StartupException;
import dev.weir.cli.reload.FixedKey;
import dev.weir.common.config.Config;
import dev.weir.common.config.PodsConfig.Scope;
import dev.weir.common.config.ScrapeConfig.Sharing;
import dev.weir.common.time.AgentThread;
import dev.weir.router.discovery.Discovery;
import dev.weir.router.discovery.ReadyRouters;
import dev.weir.router.discovery.RefusedTarget;
import dev.weir.router.discovery.Roster;
import dev.weir.router.discovery.internal.TargetPoller;
import dev.weir.router.fetch.HttpFetcher;
import dev.weir.router.fetch.ScrapeFailure;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.pods.PodCatalog;
import dev.weir.router.pods.PodObserver;
import dev.weir.router.route.Routing;
import dev.weir.router.scrape.ScrapeStats;
import dev.weir.router.scrape.Scrapers;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A router's scrapers and its pod metadata, with the watches that both feed on. */
final class Scraping {
  static final List<FixedKey> FIXED_KEYS =
      List.of(
          new FixedKey("pods.enrich or scrape.pods.enabled", Scraping::followsPods),
          new FixedKey("pods.node", c -> c.pods().scope().node()),
          new FixedKey("pods.namespaces", c -> c.pods().scope().namespaces()),
          new FixedKey("pods.selector", c -> c.pods().scope().selector()),
          new FixedKey("kubernetes.api_server", c -> c.kubernetes().api()),
          new FixedKey("scrape.sharing.self", c -> c.scrape().sharing().self()),
          new FixedKey("scrape.sharing.selector", c -> c.scrape().sharing().pods()));

  private static final Logger LOG = LoggerFactory.getLogger(Scraping.class);
  // Each for the pages under way, and for those kept for stale markers.
  private static final int HEAP_SHARE_BYTES =
      (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 8);

  private final Discovery discovery;
  private final PodCatalog catalog;
  private final TargetPoller poller;
  private final boolean watchesRouters;

  private Scraping(
      Discovery discovery, PodCatalog catalog, TargetPoller poller, boolean watchesRouters) {
    this.poller = poller;
    this.watchesRouters = watchesRouters;
    this.discovery = discovery;
    this.catalog = catalog;
  }

  static Scraping start(Context context, Routing routing, Forwarder forwarder, int threads) {
    Config config = context.config();
    Scrapers scrapers = startScrapers(context, routing, forwarder, threads);
    Discovery discovery = new Discovery(config, rosterOf(config), System.getenv(), scrapers);
    PodCatalog catalog = new PodCatalog(config.pods(), routing.pods(), discovery);
    List<PodWatch> watches = new ArrayList<>();
    if (followsPods(config)) {
      watches.add(watch(context, config.pods().scope(), catalog));
    }
    Sharing sharing = config.scrape().sharing();
    if (sharing.pods().isPresent()) {
      watches.add(
          watch(context, sharing.pods().get(), new ReadyRouters(self(sharing), discovery::share)));
    }
    addMetrics(context.metrics(), scrapers.stats(), discovery);
    if (!watches.isEmpty()) {
      addMetrics(context.metrics(), catalog, watches);
    }
    return new Scraping(
        discovery, catalog, startPoller(context, discovery), sharing.pods().isPresent());
  }

  void reload(Config next) {
    catalog.reload(next.pods());
    discovery.reload(next);
    poller.follow(next);
    if (!watchesRouters) {
      discovery.share(rosterOf(next));
    }
  }

  private static boolean followsPods(Config config) {
    return config.scrape().pods().enabled() || !config.pods().enrich().isEmpty();
  }

  /** Routers that are pods are not known until they have been listed. */
  private static Roster rosterOf(Config config) {
    Sharing sharing = config.scrape().sharing();
    if (sharing.pods().isEmpty() && sharing.routers().isEmpty()) {
      return Roster.ALONE;
    }
    String self = self(sharing);
    if (sharing.pods().isEmpty() && !sharing.routers().contains(self)) {
      LOG.warn("scrape.sharing.routers does not list \"{}\", so it gets no shared target", self);
    }
    return new Roster(self, Set.copyOf(sharing.routers()));
  }

  private static String self(Sharing sharing) {
    return sharing.self().or(() -> Optional.ofNullable(System.getenv("HOSTNAME"))).orElse("");
  }

  private static TargetPoller startPoller(Context context, Discovery discovery) {
    TargetPoller poller = new TargetPoller(context.clock(), discovery::discovered);
    poller.follow(context.config());
    AgentThread thread = new AgentThread("weir-discovery", poller, TargetPoller.STEP_MILLIS);
    thread.start();
    context.shutdown().add(thread);
    context
        .metrics()
        .gauge(
            "weir_scrape_discovery_problems",
            "Files and DNS names of targets that are missing or cannot be read.",
            poller::failing);
    return poller;
  }

  private static Scrapers startScrapers(
      Context context, Routing routing, Forwarder forwarder, int threads) {
    HttpFetcher fetcher = new HttpFetcher(HEAP_SHARE_BYTES, threads);
    context.shutdown().add(fetcher);
    Scrapers scrapers =
        new Scrapers(
            threads,
            routing,
            forwarder,
            fetcher,
            context.clock(),
            context.drops(),
            HEAP_SHARE_BYTES);
    // A small part of the timeout, since the listeners may need all of theirs.
    Duration patience = context.config().aggregator().shutdownTimeout().dividedBy(6);
    context.shutdown().add(() -> scrapers.stop(patience));
    return scrapers;
  }

  private static PodWatch watch(Context context, Scope scope, PodObserver observer) {
    try {
      PodWatch watch = PodWatch.start(context.config().kubernetes().api(), scope, observer);
      context.shutdown().add(watch);
      return watch;
    } catch (IOException e) {
      throw new StartupException("cannot follow pods: " + e.getMessage());
    }
  }

  private static void addMetrics(SelfMetrics metrics, PodCatalog catalog, List<PodWatch> watches) {
    metrics.gauge("weir_kubernetes_pods", "Pods that this router follows.", catalog::size);
    metrics.gauge(
        "weir_kubernetes_pods_current",
        "0 while pods cannot be watched, and those last known are kept.",
        () -> watches.stream().allMatch(PodWatch::isCurrent) ? 1 : 0);
  }

  private static void addMetrics(SelfMetrics metrics, ScrapeStats stats, Discovery discovery) {
    metrics.counter("weir_scrapes_total", "Scrapes, failed ones included.", stats::scrapes);
    for (ScrapeFailure.Reason reason : ScrapeFailure.Reason.values()) {
      metrics.counter(
          "weir_scrape_failures_total",
          "Scrapes that failed.",
          () -> stats.failures(reason),
          "reason",
          reason.label());
    }
    for (ScrapeStats.Health health : ScrapeStats.Health.values()) {
      metrics.gauge(
          "weir_scrape_targets",
          "Targets of this router, by their last scrape.",
          () -> stats.targets(health),
          "health",
          health.name().toLowerCase(Locale.ROOT));
    }
    for (RefusedTarget.Reason reason : RefusedTarget.Reason.values()) {
      metrics.gauge(
          "weir_scrape_refused_targets",
          "Pods and static targets that ask to be scraped and are not.",
          () -> discovery.refused(reason),
          "reason",
          reason.label());
    }
  }
}
