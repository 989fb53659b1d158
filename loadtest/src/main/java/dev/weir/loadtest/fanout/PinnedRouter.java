package dev.weir.loadtest.fanout;

import dev.weir.loadtest.console.RunOptions;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.Workspace;
import java.time.Duration;

/** A router that is held to some cores, before one simulated aggregator. */
final class PinnedRouter implements AutoCloseable {
  /** For the queues on the way to fill, after which what is sent is what is taken. */
  private static final Duration RUN_UP = Duration.ofMillis(700);

  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final SimulatedRing ring = new SimulatedRing(1);
  private final Workspace workspace;
  private final Cores cores;
  private final Replay replay;
  private final WeirProcess router;

  PinnedRouter(RunOptions options, Cores cores, Replay replay) {
    this.cores = cores;
    this.replay = replay;
    workspace = options.workspace();
    try {
      router = Cluster.startRouter(workspace, cores.confine(options.launcher()), ring.start(), "");
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Sends all that it will take, and checks that all of it arrives. */
  ScalingReport.Turn load(Duration time) {
    Tally tally = ring.newTally();
    Replay.Run run = replay.start(router);
    ScalingReport.Turn turn;
    try (run) {
      Waits.sleep(RUN_UP);
      ScalingReport.Turn before = reading(run);
      Waits.sleep(time);
      turn = reading(run).since(before);
    }
    // Every sample has the value 1, so the total holds where the router combines them too.
    Waits.until(PATIENCE, () -> tally.total() >= run.samples());
    if (tally.total() != run.samples()) {
      throw new RunFailure(
          "no result: of %s samples sent, %s arrived".formatted(run.samples(), tally.total()));
    }
    return turn;
  }

  @Override
  public void close() {
    workspace.close();
    ring.close();
  }

  private ScalingReport.Turn reading(Replay.Run run) {
    return new ScalingReport.Turn(
        run.samples(), System.nanoTime() / 1e9, router.child().cpuSeconds(), cores.idleSeconds());
  }
}
