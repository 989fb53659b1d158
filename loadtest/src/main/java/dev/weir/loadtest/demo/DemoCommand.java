package dev.weir.loadtest.demo;

import dev.weir.loadtest.console.BadOption;
import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the shop through a real cluster and shows that nothing was lost. */
@Command(
    name = "demo",
    description = "Roll up a simulated shop's metrics through a router and two aggregators.")
public final class DemoCommand implements Callable<Integer> {
  private static final Duration STEP = Duration.ofSeconds(1);
  private static final int STEPS = 10;
  private static final int FIRST_DEPLOY_STEP = 4;
  private static final int LAST_DEPLOY_STEP = 7;
  private static final int PODS_PER_DEPLOY_STEP = 4;
  private static final Duration SETTLE_LIMIT = Duration.ofSeconds(30);
  private static final Duration SERVE_LIMIT = Duration.ofHours(1);

  @Option(
      names = "--serve",
      description =
          "Afterwards keep the traffic and the admin page up, until Ctrl-C or for an hour.")
  boolean serve;

  @Option(
      names = "--store",
      paramLabel = "URL",
      description =
          "With --serve: also write to this Prometheus, and run the query gateway before it.")
  @Nullable URI store;

  @Option(
      names = "--store-write",
      paramLabel = "URL",
      description = "That store's remote-write endpoint. Default: --store and /api/v1/write.")
  @Nullable URI storeWrite;

  private final Progress progress = new Progress();

  @Override
  public Integer call() {
    checkStore();
    System.err.println(
        """
        Weir drops the labels that name a pod and writes the sums. In this demo:

          %d pods --OTLP, StatsD--> router --> 2 aggregators --remote write--> store
        """
            .formatted(Shop.PODS));
    progress.say("starting a router and two aggregators on %s", Loopback.HOST);
    try (var sink = CheckingSink.start();
        var workspace = Workspace.temporary()) {
      String rules = "interval: 1s\n" + (serve ? Mishaps.SETTINGS : "");
      Optional<Dashboards> dashboards =
          Optional.ofNullable(store).map(url -> new Dashboards(workspace, url, rules));
      dashboards.ifPresent(Dashboards::start);
      String settings =
          rules
              + dashboards
                  .map(shown -> shown.clusterYaml() + bothStores(sink))
                  .orElse(sink.remoteWriteYaml());
      var cluster = Cluster.start(workspace, Launcher.current(), 1, 2, settings);
      progress.say("starting the pods, on the OpenTelemetry SDK and the DogStatsD client");
      try (var shop = new Shop(cluster.router(0))) {
        trade(shop, cluster, sink.ledger());
        boolean exact = score(new Scoreboard(shop::sent, shop.raw(), sink.ledger()));
        if (serve && exact) {
          serve(shop, cluster, dashboards);
        }
        return exact ? 0 : 1;
      }
    }
  }

  private void checkStore() {
    if (store == null ? storeWrite != null : !serve) {
      throw new BadOption("--store needs --serve, and --store-write needs --store");
    } else if (store != null && store.getHost() == null) {
      throw new BadOption("--store must be like http://127.0.0.1:9090");
    }
  }

  private String bothStores(CheckingSink sink) {
    Object write =
        storeWrite != null
            ? storeWrite
            : String.valueOf(store).replaceFirst("/*$", "/api/v1/write");
    return "remote_write: [{url: '%s'}, {url: %s}]\n"
        .formatted(sink.url(), Dashboards.quoted(write));
  }

  private void trade(Shop shop, Cluster cluster, Ledger store) {
    for (int step = 1; step <= STEPS; step++) {
      boolean deploying = step >= FIRST_DEPLOY_STEP && step <= LAST_DEPLOY_STEP;
      if (deploying) {
        shop.replaceWebPods(PODS_PER_DEPLOY_STEP);
      }
      step(shop, cluster);
      progress.say(
          "%,6d requests served, %,6.0f in the store%s",
          shop.sent(ShopMetric.REQUESTS),
          store.increase(ShopMetric.REQUESTS.storedName),
          deploying ? "   (a deploy replaces " + PODS_PER_DEPLOY_STEP + " pods)" : "");
    }
  }

  private boolean score(Scoreboard scoreboard) {
    progress.say("waiting for the last windows to close");
    if (Waits.until(SETTLE_LIMIT, scoreboard::isExact)) {
      // Anything counted twice would show in the next windows.
      Waits.sleep(STEP.multipliedBy(2));
    }
    System.out.print("\n" + scoreboard.render());
    return scoreboard.isExact();
  }

  private static void serve(Shop shop, Cluster cluster, Optional<Dashboards> dashboards) {
    System.out.printf(
        "%nThe shop stays open until Ctrl-C, or for an hour, and a careless search team moves in.%n"
            + "See what it costs: %s%n",
        Loopback.url(cluster.router(0).port(Listener.ADMIN), "/"));
    dashboards.map(Dashboards::invitation).ifPresent(System.out::print);
    long start = System.nanoTime();
    try (var mishaps = new Mishaps(cluster.router(0))) {
      while (Waits.since(start).compareTo(SERVE_LIMIT) < 0) {
        mishaps.work();
        dashboards.ifPresent(Dashboards::work);
        step(shop, cluster);
      }
    }
  }

  private static void step(Shop shop, Cluster cluster) {
    long start = System.nanoTime();
    cluster.requireAlive();
    shop.work();
    Waits.sleep(STEP.minus(Waits.since(start)));
  }
}
