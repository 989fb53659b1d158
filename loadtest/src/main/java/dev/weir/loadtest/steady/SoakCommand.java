package dev.weir.loadtest.steady;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.steady.SoakReport.Reading;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Replaces pods at a steady pace, for long enough that their rows go cold and are forgotten. */
@Command(name = "soak", description = "Memory and disk over time, under steady churn.")
public final class SoakCommand implements Runnable {
  private static final Duration INTERVAL = Duration.ofSeconds(5);
  private static final int READINGS = 30;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      defaultValue = "30m",
      description = "How long.")
  Duration duration = Duration.ZERO;

  @Option(names = "--series", paramLabel = "N", description = "Input series at any one time.")
  long series = 200_000;

  @Option(names = "--outputs", paramLabel = "N", description = "Series that they roll up into.")
  long outputs = 10_000;

  @Option(names = "--rate", paramLabel = "N", description = "Samples a second.")
  long rate = 100_000;

  @Option(
      names = "--churn",
      paramLabel = "SHARE",
      description = "The share of the pods replaced each round, from 0 to 1.")
  double churn = 0.02;

  @Option(
      names = "--stale-after",
      paramLabel = "TIME",
      defaultValue = "1m",
      description = "Weir's stale_after.")
  Duration staleAfter = Duration.ZERO;

  @Option(
      names = "--forget-after",
      paramLabel = "TIME",
      defaultValue = "5m",
      description = "Weir's forget_after. The disk levels off only well after it.")
  Duration forgetAfter = Duration.ZERO;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();

  @Override
  public void run() {
    require(rate > 0, "--rate must be above 0");
    require(churn >= 0 && churn <= 1, "--churn must be from 0 to 1");
    Shape shape = Shape.standard(Points.COUNTER, series, outputs, false);
    var fleet = new Fleet(shape, Protocol.OTLP_HTTP, churn, Fleet.FirstReport.ONE);
    progress.say("starting a router and an aggregator");
    try (var sink = CheckingSink.start();
        var workspace = options.workspace()) {
      String settings =
          "interval: %ss\nstale_after: %ss\nforget_after: %ss\n"
              .formatted(INTERVAL.toSeconds(), staleAfter.toSeconds(), forgetAfter.toSeconds());
      var cluster =
          Cluster.start(workspace, options.launcher(), 1, 1, settings + sink.remoteWriteYaml());
      List<Reading> readings = soak(cluster, fleet);
      long total = fleet.total(Points.COUNTER);
      progress.say("waiting for the store to reach %,d", total);
      Ledger store = sink.ledger();
      new Settling(INTERVAL)
          .confirm(total, () -> store.increase(Points.COUNTER::isTotal), store, cluster::drops);
      var report = new SoakReport(shape.series(), total, readings);
      options.report(report, report.render());
    }
  }

  private List<Reading> soak(Cluster cluster, Fleet fleet) {
    List<Reading> readings = new ArrayList<>();
    var router = Protocol.OTLP_HTTP.connect(cluster.router(0));
    try (var generator = new Generator(fleet, List.of(router), Generator.Pace.ofBatches(rate))) {
      long startNanos = System.nanoTime();
      for (int i = 1; i <= READINGS && Waits.since(startNanos).compareTo(duration) < 0; i++) {
        Duration due = duration.multipliedBy(i).dividedBy(READINGS);
        // Each checkpoint trims the log, so a single look at the disk could land anywhere.
        long peakDiskBytes = 0;
        do {
          generator.round();
          peakDiskBytes = Math.max(peakDiskBytes, cluster.aggregator(0).diskBytes());
        } while (Waits.since(startNanos).compareTo(due) < 0);
        var reading =
            new Reading(
                Waits.since(startNanos).toSeconds(),
                cluster.router(0).child().residentBytes(),
                cluster.aggregator(0).child().residentBytes(),
                peakDiskBytes);
        readings.add(reading);
        progress.tick(
            "router %d MB, aggregator %d MB, disk %d MB",
            reading.routerBytes() >> 20, reading.aggregatorBytes() >> 20, peakDiskBytes >> 20);
      }
    }
    return readings;
  }
}
