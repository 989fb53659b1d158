package dev.weir.loadtest.flood;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Sender;
import dev.weir.loadtest.traffic.Shape;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Floods a small cluster, kills its aggregators in turn, and checks the series that came first. */
@Command(
    name = "flood",
    description = "Far more series than the heap holds, with aggregators killed.")
public final class FloodCommand implements Callable<Integer> {
  private static final int AGGREGATORS = 2;
  private static final Duration INTERVAL = Duration.ofSeconds(15);

  private static final Duration READ_EVERY = Duration.ofSeconds(5);
  private static final Duration RESEND_PAUSE = Duration.ofMillis(200);
  private static final Shape FIRST_SERIES = new Shape(List.of(Points.values()), 24, 8, false);

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      defaultValue = "30m",
      description = "How long.")
  Duration duration = Duration.ZERO;

  @Option(names = "--rate", paramLabel = "N", description = "New series a second.")
  long rate = 10_000;

  @Option(names = "--heap", paramLabel = "MB", description = "The heap of each process.")
  int heapMegabytes = 256;

  @Option(
      names = "--kill-after",
      paramLabel = "TIME",
      defaultValue = "150s",
      description = "How long both aggregators run before the next is killed.")
  Duration killAfter = Duration.ZERO;

  @Option(
      names = "--outage",
      paramLabel = "TIME",
      defaultValue = "20s",
      description = "How long a killed aggregator stays down, up to 2m.")
  Duration outage = Duration.ZERO;

  @Option(
      names = "--stale-after",
      paramLabel = "TIME",
      defaultValue = "5m",
      description = "Weir's stale_after: how long each new series wants memory.")
  Duration staleAfter = Duration.ZERO;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();
  private final AtomicLong offered = new AtomicLong();
  private volatile boolean over;
  private long held;
  private double fullness;
  private int kills;

  @Override
  public Integer call() {
    require(rate > 0, "--rate must be above 0");
    require(staleAfter.toSeconds() >= 60, "--stale-after must be 1m or more");
    require(heapMegabytes >= 96, "--heap must be 96 or more");
    require(outage.toSeconds() <= 120, "--outage must be 2m at most");

    var fleet = new Fleet(FIRST_SERIES, Protocol.OTLP_HTTP, 0, Fleet.FirstReport.ONE);
    progress.say("starting a router and %d aggregators", AGGREGATORS);
    try (var sink =
            CheckingSink.start(new Ledger(256, true, name -> !name.startsWith(Flood.PREFIX)));
        var workspace = options.workspace()) {
      String settings =
          "interval: %ss\nstale_after: %ss\ntenant: {label: %s}\n"
              .formatted(INTERVAL.toSeconds(), staleAfter.toSeconds(), Flood.TENANT_LABEL);
      Launcher launcher = options.launcher("-Xmx" + heapMegabytes + "m");
      var cluster =
          Cluster.start(workspace, launcher, 1, AGGREGATORS, settings + sink.remoteWriteYaml());
      Duration flooded = runTraffic(cluster, fleet, sink.ledger());

      List<FloodReport.Total> totals = settle(fleet, sink.ledger());
      cluster.requireAlive();
      long atOnce =
          offered.get() * Math.min(flooded.toMillis(), staleAfter.toMillis()) / flooded.toMillis();
      var report =
          new FloodReport(
              offered.get(), atOnce, held, fullness, kills, totals, sink.ledger().faults());
      options.report(report, report.render());
      return report.failures().isEmpty() ? 0 : 1;
    }
  }

  /** Returns how long the flood lasted. */
  private Duration runTraffic(Cluster cluster, Fleet fleet, Ledger store) {
    ExecutorService threads = Executors.newFixedThreadPool(2);
    var pace = new Generator.Pace(1, 8, FIRST_SERIES.series() / 2);
    try (var generator =
        new Generator(fleet, List.of(Protocol.OTLP_HTTP.connect(cluster.router(0))), pace)) {
      // They are first only once each has its place.
      generator.round();
      new Settling(INTERVAL).await(total(fleet), () -> store.increase(name -> true));
      generator.beginPhase();

      long startNanos = System.nanoTime();
      List<CompletableFuture<Void>> traffic =
          List.of(
              CompletableFuture.runAsync(() -> report(generator), threads),
              CompletableFuture.runAsync(() -> flood(cluster.router(0)), threads));
      long upSinceNanos = startNanos;
      while (Waits.since(startNanos).compareTo(duration) < 0
          && traffic.stream().noneMatch(CompletableFuture::isDone)) {
        Waits.sleep(READ_EVERY);
        read(cluster);
        if (Waits.since(upSinceNanos).compareTo(killAfter) >= 0) {
          kill(cluster.aggregator(kills++ % AGGREGATORS));
          upSinceNanos = System.nanoTime();
        }
      }
      over = true;
      cluster.requireAlive();
      traffic.forEach(Waits::await);
      return Waits.since(startNanos);
    } finally {
      over = true;
      threads.shutdownNow();
    }
  }

  private void report(Generator generator) {
    while (!over) {
      generator.round();
    }
  }

  private void flood(WeirProcess router) {
    var flood = new Flood();
    long startNanos = System.nanoTime();
    try (Sender otlp = Protocol.OTLP_HTTP.connect(router);
        Sender statsd = Protocol.STATSD.connect(router)) {
      while (!over) {
        try {
          otlp.send(flood.otlp());
          statsd.send(flood.statsd());
          offered.addAndGet(Flood.SERIES_PER_STEP);
        } catch (IOException toldToRetry) {
          Waits.sleep(RESEND_PAUSE);
        }
        Duration early =
            Duration.ofSeconds(offered.get()).dividedBy(rate).minus(Waits.since(startNanos));
        Waits.sleep(early.isNegative() ? Duration.ZERO : early);
      }
    }
  }

  private void read(Cluster cluster) {
    cluster.requireAlive();
    long series = 0;
    List<String> figures = new ArrayList<>();
    for (WeirProcess aggregator : cluster.aggregators()) {
      MetricsPage page;
      try {
        page = aggregator.metrics();
      } catch (RunFailure slow) {
        // On a busy machine a reading can time out, and that must not cost half an hour.
        progress.say("no reading: %s", String.valueOf(slow.getMessage()));
        return;
      }
      series += (long) Math.max(page.sum("weir_outputs"), page.sum("weir_input_series"));
      double used =
          page.sum("weir_series_memory_bytes")
              / Math.max(1, page.sum("weir_series_max_memory_bytes"));
      fullness = Math.max(fullness, used);
      figures.add(
          Math.round(100 * used)
              + "% full, heap "
              + ((long) page.sum("weir_heap_used_bytes") >> 20)
              + " MB");
    }
    held = Math.max(held, series);
    progress.say("%,d offered, %,d held; %s", offered.get(), series, String.join("; ", figures));
  }

  private void kill(WeirProcess aggregator) {
    progress.say("killing an aggregator");
    aggregator.child().requireAlive();
    aggregator.child().kill();
    Waits.sleep(outage);
    aggregator.start();
  }

  private List<FloodReport.Total> settle(Fleet fleet, Ledger store) {
    progress.say("waiting for the store to reach %,d", total(fleet));
    var settling = new Settling(INTERVAL, Duration.ofMinutes(2));
    settling.await(total(fleet), () -> store.increase(name -> true));
    settling.hold();
    return FIRST_SERIES.metrics().stream()
        .map(
            points ->
                new FloodReport.Total(
                    points.toString(), fleet.total(points), store.increase(points::isTotal)))
        .toList();
  }

  private static long total(Fleet fleet) {
    return FIRST_SERIES.metrics().stream().mapToLong(fleet::total).sum();
  }
}
