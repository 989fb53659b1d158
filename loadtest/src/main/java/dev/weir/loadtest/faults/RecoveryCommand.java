package dev.weir.loadtest.faults;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.console.Table;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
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
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Kills an aggregator straight after a burst at full speed, and times its return. */
@Command(name = "recovery", description = "How long an aggregator takes to be ready after kill -9.")
public final class RecoveryCommand implements Runnable {
  private static final Duration INTERVAL = Duration.ofSeconds(5);

  @Option(names = "--series", paramLabel = "N", description = "Input series, 1000 to a pod.")
  long series = 1_000_000;

  @Option(names = "--outputs", paramLabel = "N", description = "Series that they roll up into.")
  long outputs = 10_000;

  @Option(names = "--rounds", paramLabel = "N", description = "Reports of each pod before a kill.")
  int rounds = 10;

  @Option(names = "--kills", paramLabel = "N", description = "How often to kill it.")
  int kills = 3;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();

  /** The time runs from starting the process, and the CPU is all that it had used by then. */
  record Restart(long diskBytes, double readySeconds, double cpuSeconds) {}

  record Report(long series, long outputs, long total, List<Restart> restarts) {}

  @Override
  public void run() {
    require(rounds > 0 && kills > 0, "--rounds and --kills must be at least 1");
    Shape shape = Shape.standard(Points.COUNTER, series, outputs, false);
    var fleet = new Fleet(shape, Protocol.OTLP_HTTP, 0, Fleet.FirstReport.ZERO);
    progress.say("starting a router and an aggregator");
    try (var sink = CheckingSink.start();
        var workspace = options.workspace()) {
      String settings = "interval: " + INTERVAL.toSeconds() + "s\n" + sink.remoteWriteYaml();
      var cluster = Cluster.start(workspace, options.launcher(), 1, 1, settings);
      List<Restart> restarts = crashRepeatedly(cluster, fleet);
      long total = fleet.total(Points.COUNTER);
      progress.say("waiting for the store to reach %,d", total);
      Ledger store = sink.ledger();
      new Settling(INTERVAL)
          .confirm(total, () -> store.increase(Points.COUNTER::isTotal), store, cluster::drops);
      var report = new Report(shape.series(), shape.outputs(), total, restarts);
      options.report(report, render(report));
    }
  }

  private List<Restart> crashRepeatedly(Cluster cluster, Fleet fleet) {
    List<Restart> restarts = new ArrayList<>();
    var router = Protocol.OTLP_HTTP.connect(cluster.router(0));
    try (var generator = new Generator(fleet, List.of(router), Generator.Pace.ofBatches(0))) {
      for (int kill = 1; kill <= kills; kill++) {
        for (int round = 1; round <= rounds; round++) {
          generator.round();
          progress.tick("round %d of %d", round, rounds);
        }
        progress.say("kill %d of %d", kill, kills);
        restarts.add(restart(cluster.aggregator(0)));
      }
      // The total comes out right only if the last recovery, too, brought back every row.
      generator.round();
    }
    return restarts;
  }

  private static Restart restart(WeirProcess aggregator) {
    aggregator.child().kill();
    long diskBytes = aggregator.diskBytes();
    long startNanos = System.nanoTime();
    aggregator.start();
    return new Restart(diskBytes, Waits.secondsSince(startNanos), aggregator.child().cpuSeconds());
  }

  private static String render(Report report) {
    var table = new Table(0);
    table.row("on disk, MB", "ready after, s", "CPU, s");
    for (Restart restart : report.restarts()) {
      table.row(restart.diskBytes() >> 20, restart.readySeconds(), restart.cpuSeconds());
    }
    return "%s\n%s input series; %s sent and written.\n"
        .formatted(table, Table.format(report.series()), Table.format(report.total()));
  }
}
