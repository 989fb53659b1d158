package dev.weir.loadtest.fanout;

import static dev.weir.loadtest.console.RunOptions.require;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.console.RunOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How much more one router takes on several cores than on one. */
@Command(name = "scaling", description = "One router at full load, on one core and on several.")
public final class ScalingCommand implements Runnable {
  @Option(
      names = "--inputs",
      split = ",",
      paramLabel = "INPUT",
      description = "Any of ${COMPLETION-CANDIDATES}.")
  List<Replay.Input> inputs = List.of(Replay.Input.OTLP, Replay.Input.STATSD);

  @Option(names = "--cores", paramLabel = "N", description = "The cores to compare with one.")
  int cores = 2;

  @Option(names = "--connections", paramLabel = "N", description = "The senders' connections.")
  int connections = 4;

  @Option(
      names = "--warm-up",
      paramLabel = "TIME",
      defaultValue = "15s",
      description = "For each router.")
  Duration warmUp = Duration.ZERO;

  @Option(names = "--turns", paramLabel = "N", description = "Measured turns of each router.")
  int turns = 4;

  @Option(names = "--turn", paramLabel = "TIME", defaultValue = "3s", description = "One of them.")
  Duration turn = Duration.ZERO;

  @Mixin RunOptions options = new RunOptions();

  private final Progress progress = new Progress();

  @Override
  public void run() {
    require(cores > 1, "--cores must be at least 2");
    require(connections > 0 && connections <= 1024, "--connections must be from 1 to 1024");
    require(turns > 0 && turn.toSeconds() >= 1, "--turns must be at least 1, and --turn 1s");
    Cores all = Cores.allowed();
    require(cores <= all.count(), "--cores is more than the " + all.count() + " that there are");
    var report = new ScalingReport(inputs.stream().map(input -> compare(input, all)).toList());
    options.report(report, report.render());
  }

  /** The two routers take turns, so that a drift in the machine's speed touches both alike. */
  private ScalingReport.Comparison compare(Replay.Input input, Cores all) {
    progress.say("%s: starting a router on one core, and one on %d", input, cores);
    var replay = new Replay(input, connections);
    try (var one = new PinnedRouter(options, all.first(1), replay);
        var several = new PinnedRouter(options, all.first(cores), replay)) {
      progress.say("%s: warming up", input);
      one.load(warmUp);
      several.load(warmUp);
      List<ScalingReport.Turn> onOne = new ArrayList<>();
      List<ScalingReport.Turn> onSeveral = new ArrayList<>();
      for (int i = 1; i <= turns; i++) {
        progress.say("%s: turn %d of %d", input, i, turns);
        onOne.add(one.load(turn));
        onSeveral.add(several.load(turn));
      }
      return ScalingReport.Comparison.of(input.toString(), cores, onOne, onSeveral);
    }
  }
}
