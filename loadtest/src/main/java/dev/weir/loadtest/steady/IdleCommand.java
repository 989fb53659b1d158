package dev.weir.loadtest.steady;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.console.Table;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a router and an aggregator cost with every listener open and nothing to do. */
@Command(name = "idle", description = "CPU and memory of processes that get no traffic.")
public final class IdleCommand implements Runnable {
  @Option(
      names = "--settle",
      paramLabel = "TIME",
      defaultValue = "15s",
      description = "The wait before measuring, while the JVM still compiles.")
  Duration settle = Duration.ZERO;

  @Option(names = "--duration", paramLabel = "TIME", defaultValue = "1m", description = "How long.")
  Duration duration = Duration.ZERO;

  @Mixin RunOptions options = new RunOptions();

  record Cost(double percentOfCore, long residentBytes) {}

  record Report(Cost router, Cost aggregator) {}

  @Override
  public void run() {
    var progress = new Progress();
    progress.say("starting a router and an aggregator");
    try (var sink = CheckingSink.start();
        var workspace = options.workspace()) {
      var cluster = Cluster.start(workspace, options.launcher(), 1, 1, sink.remoteWriteYaml());
      sendOneReport(cluster);
      Waits.sleep(settle);
      progress.say("measuring for %d s", duration.toSeconds());
      Child router = cluster.router(0).child();
      Child aggregator = cluster.aggregator(0).child();
      double routerBefore = router.cpuSeconds();
      double aggregatorBefore = aggregator.cpuSeconds();
      Waits.sleep(duration);
      var report = new Report(cost(router, routerBefore), cost(aggregator, aggregatorBefore));
      options.report(report, render(report));
    }
  }

  /** Opens the connection between the tiers, and starts whatever waits for first use. */
  private static void sendOneReport(Cluster cluster) {
    var shape = new Shape(List.of(Points.COUNTER), 1, 1, false);
    var fleet = new Fleet(shape, Protocol.OTLP_HTTP, 0, Fleet.FirstReport.ONE);
    var router = Protocol.OTLP_HTTP.connect(cluster.router(0));
    try (var generator = new Generator(fleet, List.of(router), Generator.Pace.ofBatches(0))) {
      generator.round();
    }
  }

  private Cost cost(Child process, double cpuSecondsBefore) {
    double seconds = (double) duration.toMillis() / 1000;
    double share = (process.cpuSeconds() - cpuSecondsBefore) / seconds;
    return new Cost(100 * share, process.residentBytes());
  }

  private static String render(Report report) {
    var table = new Table(1);
    table.row("", "% of a core", "memory, MB");
    table.row("router", report.router().percentOfCore(), report.router().residentBytes() >> 20);
    Cost aggregator = report.aggregator();
    table.row("aggregator", aggregator.percentOfCore(), aggregator.residentBytes() >> 20);
    return table.toString();
  }
}
