package dev.weir.loadtest.faults;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Inflicts one fault after another on two routers and their aggregators, under traffic. */
@Command(
    name = "faults",
    description = "Kill, freeze and rescale processes under traffic; print sent beside written.")
public final class FaultsCommand implements Callable<Integer> {
  private static final int ROUTERS = 2;
  private static final int SERVICES = 4;
  private static final int ROUNDS_PER_SECOND = 5;
  private static final double CHURN = 0.05;
  private static final Duration CALM = Duration.ofSeconds(2);
  private static final Settling SETTLING = new Settling(Duration.ofSeconds(1));

  @Option(
      names = "--faults",
      split = ",",
      paramLabel = "FAULT",
      description = "In order, with repeats if wanted.")
  List<Fault> faults = List.of(Fault.values());

  @Option(
      names = "--outage",
      paramLabel = "TIME",
      defaultValue = "5s",
      description = "How long each fault lasts, up to 2m.")
  Duration outage = Duration.ZERO;

  @Option(names = "--aggregators", paramLabel = "N", description = "Aggregators to start with.")
  int aggregators = 2;

  @Option(
      names = "--pods",
      paramLabel = "N",
      description = "Pods, each with 150 series that it reports five times a second.")
  int pods = 12;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();

  @Override
  public Integer call() {
    validate();
    var shape = new Shape(List.of(Points.values()), pods, Math.min(pods, SERVICES), false);
    var fleet = new Fleet(shape, Protocol.OTLP_HTTP, CHURN, Fleet.FirstReport.ONE);
    progress.say("starting %d routers and %d aggregators", ROUTERS, aggregators);
    try (var sink = CheckingSink.start();
        var workspace = options.workspace()) {
      String settings = "interval: 1s\n" + sink.remoteWriteYaml();
      var cluster = Cluster.start(workspace, options.launcher(), ROUTERS, aggregators, settings);
      List<FaultReport.Row> rows = new ArrayList<>();
      try (var generator =
          new Generator(
              fleet,
              cluster.routers().stream().map(Protocol.OTLP_HTTP::connect).toList(),
              new Generator.Pace(4, 1, shape.series() * ROUNDS_PER_SECOND))) {
        for (Fault fault : faults) {
          progress.say("%s", fault);
          underTraffic(generator, () -> fault.inflict(cluster, sink, outage));
          rows.addAll(settle(fault, fleet, generator.resends(), sink.ledger()));
          cluster.requireAlive();
          if (!rows.stream().allMatch(FaultReport.Row::exact)) {
            break;
          }
        }
      }
      var report = new FaultReport(rows, sink.ledger().faults(), cluster.drops());
      options.report(report, report.render());
      return report.exact() ? 0 : 1;
    }
  }

  private void validate() {
    require(pods > 0 && pods <= 100_000, "--pods must be from 1 to 100000");
    require(aggregators > 0 && aggregators <= 64, "--aggregators must be from 1 to 64");
    require(outage.toSeconds() <= 120, "--outage must be 2m at most, or the senders give up");
    int size = aggregators;
    for (Fault fault : faults) {
      size += fault.growth();
      require(size > 0, "scale-down would leave no aggregator: raise --aggregators");
    }
  }

  private static void underTraffic(Generator generator, Runnable fault) {
    var over = new AtomicBoolean();
    generator.beginPhase();
    var traffic =
        CompletableFuture.runAsync(
            () -> {
              while (!over.get()) {
                generator.round();
              }
            });
    try {
      Waits.sleep(CALM);
      fault.run();
      Waits.sleep(CALM);
    } finally {
      over.set(true);
    }
    Waits.await(traffic);
  }

  private static List<FaultReport.Row> settle(
      Fault fault, Fleet fleet, long resends, Ledger store) {
    List<Points> kinds = fleet.shape().metrics();
    SETTLING.await(
        kinds.stream().mapToLong(fleet::total).sum(), () -> store.increase(name -> true));
    SETTLING.hold();
    return kinds.stream()
        .map(
            points ->
                new FaultReport.Row(
                    fault.toString(),
                    points.toString(),
                    resends,
                    fleet.total(points),
                    store.increase(points::isTotal)))
        .toList();
  }
}
