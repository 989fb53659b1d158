package dev.weir.loadtest.fanout;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.common.ring.Ring;
import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a large ring costs a router: in frames, in balance and in announcing senders. */
@Command(name = "fanout", description = "One real router against many simulated aggregators.")
public final class FanoutCommand implements Runnable {
  private static final int METRICS_PER_REQUEST = 160;

  @Option(names = "--aggregators", paramLabel = "N", description = "Simulated aggregators.")
  int aggregators = 300;

  @Option(names = "--pods", paramLabel = "N", description = "Senders.")
  int pods = 1000;

  @Option(names = "--services", paramLabel = "N", description = "Groups that they roll up into.")
  int services = 100;

  @Option(names = "--metrics", paramLabel = "N", description = "Metrics a pod, of 50 series each.")
  int metrics = 20;

  @Option(names = "--rounds", paramLabel = "N", description = "Reports of each pod in each phase.")
  int rounds = 5;

  @Option(names = "--connections", paramLabel = "N", description = "Requests in flight at most.")
  int connections = 8;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();

  @Override
  public void run() {
    validate();
    var shape =
        new Shape(
            Collections.nCopies(metrics, Points.COUNTER), pods, Math.min(pods, services), false);
    var known = new Fleet(shape, Protocol.OTLP_HTTP, 0, Fleet.FirstReport.ONE);
    var everNew = new Fleet(shape, Protocol.OTLP_HTTP, 1, Fleet.FirstReport.ONE);
    // Pods are named by the round of their birth, and the other fleet has those of the first.
    everNew.endRound();
    progress.say("starting a router and %d simulated aggregators", aggregators);
    try (var ring = new SimulatedRing(aggregators);
        var workspace = options.workspace()) {
      WeirProcess router = Cluster.startRouter(workspace, options.launcher(), ring.start(), "");
      send("warming up", known, router);
      awaitConnections(router);
      var report =
          new FanoutReport(
              aggregators,
              measure("known senders", known, router, ring.newTally()),
              measure("new senders", everNew, router, ring.newTally()),
              router.child().peakResidentBytes());
      options.report(report, report.render());
    }
  }

  private void validate() {
    require(
        aggregators > 0 && aggregators <= Ring.MAX_SIZE,
        "--aggregators must be from 1 to " + Ring.MAX_SIZE);
    require(pods > 0 && pods <= 1_000_000, "--pods must be from 1 to 1000000");
    require(
        metrics > 0 && metrics <= METRICS_PER_REQUEST,
        "--metrics must be from 1 to " + METRICS_PER_REQUEST);
    require(services > 0 && rounds > 0, "--services and --rounds must be at least 1");
    require(connections > 0 && connections <= 1024, "--connections must be from 1 to 1024");
  }

  /** Opening hundreds of connections at once can time some out, and stand-ins would take over. */
  private static void awaitConnections(WeirProcess router) {
    if (!Waits.until(
        Duration.ofMinutes(1), () -> router.metrics().sum("weir_unreachable_aggregators") == 0)) {
      throw new RunFailure("the router cannot reach all the simulated aggregators");
    }
  }

  private FanoutReport.Phase measure(String phase, Fleet fleet, WeirProcess router, Tally tally) {
    double cpuBefore = router.child().cpuSeconds();
    long sent = send(phase, fleet, router);
    double cpuSeconds = router.child().cpuSeconds() - cpuBefore;
    Tally.Summary received = tally.summary();
    if (received.samples() != sent || received.misplacedSamples() > 0) {
      throw new RunFailure(
          "no result: of %s samples sent, %s arrived, %s of them at a stand-in for their owner"
              .formatted(sent, received.samples(), received.misplacedSamples()));
    }
    return new FanoutReport.Phase(received, (double) sent / cpuSeconds);
  }

  /** Returns the number of samples. */
  private long send(String phase, Fleet fleet, WeirProcess router) {
    progress.say("%s", phase);
    var pace = new Generator.Pace(connections, METRICS_PER_REQUEST / metrics, 0);
    try (var generator = new Generator(fleet, List.of(Protocol.OTLP_HTTP.connect(router)), pace)) {
      for (int round = 1; round <= rounds; round++) {
        generator.round();
        progress.tick("%s: round %d of %d", phase, round, rounds);
      }
      return generator.phaseSamples();
    }
  }
}
