package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.common.drop.DropReason;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Faults that the random simulation leaves out, because they may lose samples or last long. */
class DisasterTest {
  // A pod adds at most 5 to a series in each report.
  private static final double FEW_REPORTS = 5 * 5;

  private final World world = new World(1);
  private SimulatedCluster cluster;
  private SimulatedAggregator victim;
  private Pod pod;

  @Test
  void damagedCheckpointFallsBackToTheOneBeforeAndLosesNothing() {
    runUntilRowsAreCold(1);
    victim.stop();
    FakeDisk checkpoints = victim.disk.directory("checkpoints");
    String newest = checkpoints.list().get(1);
    checkpoints.damage(newest, 100);
    victim.start();
    report(5);

    cluster.settle();
    cluster.assertExact();
    assertThat(checkpoints.list()).contains(newest + ".damaged");
  }

  @Test
  void withEveryCheckpointDamagedTotalsRestartWithoutASpike() {
    runUntilRowsAreCold(1);
    victim.stop();
    FakeDisk checkpoints = victim.disk.directory("checkpoints");
    checkpoints.list().forEach(name -> checkpoints.damage(name, 100));

    restartAndExpectAGapAtMost(FEW_REPORTS);
  }

  @Test
  void lostLogMakesNoSpike() {
    runUntilRowsAreCold(1);
    reportUntilAFlushFollowsTheCheckpoint();
    victim.stop();
    FakeDisk log = victim.disk.directory("log");
    log.list().forEach(log::delete);

    restartAndExpectAGapAtMost(FEW_REPORTS);
    assertThat(victim.drops.total(DropReason.DAMAGED_FILE)).isPositive();
  }

  @Test
  void lostSeriesStoreMakesNoSpikeWhenItsRowsReturn() {
    Pod sleeper = runUntilRowsAreCold(1);
    reportUntilAFlushFollowsTheCheckpoint();
    victim.stop();
    victim.cold.loseEverything();
    world.after(3_000, sleeper::report);

    restartAndExpectAGapAtMost(FEW_REPORTS);
  }

  @Test
  void lostDiskBeginsAnewWithoutASpike() {
    runUntilRowsAreCold(2);
    victim.stop();
    victim = new SimulatedAggregator(world, 1, cluster.ring, cluster.network, cluster.store);
    cluster.aggregators.set(1, victim);

    restartAndExpectAGapAtMost(FEW_REPORTS);
  }

  @Test
  void stateThatNeverComesIsGivenUpAndDiscardedWhenItDoes() {
    runUntilRowsAreCold(2);
    SimulatedAggregator heir = cluster.aggregators.get(0);
    heir.stop();
    heir.handoverTimeoutMillis = 10_000;
    heir.start();
    victim.stop();
    cluster.rescale(1);
    report(25);
    assertThat(heir.node.stats().missingSlots()).isZero();

    restartAndExpectAGapAtMost(25 * 5);
    assertThat(victim.node.stats().leavingSlots()).isZero();
  }

  @Test
  void hintsOutliveAnOutageOfHalfAnHour() {
    runUntilRowsAreCold(2);
    // It logs the request, but the router hears nothing and sends it to the stand-in as well.
    victim.freeze(5_000);
    report(8);
    victim.stop();
    report(3);
    assertThat(pod.isWaiting()).isFalse();
    world.run(30 * 60_000);
    victim.start();

    cluster.settle();
    cluster.assertExact();
  }

  @Test
  void fullSpoolRefusesUntilTheOwnerIsBack() {
    runUntilRowsAreCold(2);
    SimulatedAggregator standIn = cluster.aggregators.get(0);
    standIn.stop();
    standIn.maxHintBytes = 4_000;
    standIn.start();
    report(5);
    victim.stop();
    report(30);
    assertThat(pod.isWaiting()).isTrue();
    assertThat(standIn.node.stats().hintBytes()).isBetween(4_000L, 8_000L);
    victim.start();

    cluster.settle();
    cluster.assertExact();
  }

  @Test
  void fullDiskRefusesAndRecovers() {
    runUntilRowsAreCold(1);
    victim.disk.full(true);
    report(30);
    assertThat(pod.isWaiting()).isTrue();
    assertThat(victim.node.stats().diskFailing()).isTrue();
    victim.disk.full(false);

    cluster.settle();
    cluster.assertExact();
    assertThat(victim.node.stats().diskFailing()).isFalse();
  }

  /** Returns a pod whose rows are now cold. The victim is the last aggregator. */
  private Pod runUntilRowsAreCold(int aggregators) {
    cluster = new SimulatedCluster(world, aggregators, Sabotage.NONE);
    victim = cluster.aggregators.get(aggregators - 1);
    Pod sleeper = cluster.newPod(false);
    pod = cluster.newPod(false);
    sleeper.report();
    report(60);
    assertThat(victim.cold.size()).isPositive();
    return sleeper;
  }

  private void reportUntilAFlushFollowsTheCheckpoint() {
    long before = victim.node.stats().checkpoints();
    while (victim.node.stats().checkpoints() == before) {
      pod.report();
      world.run(200);
    }
    world.run(2_500);
  }

  private void report(int seconds) {
    for (int i = 0; i < seconds; i++) {
      pod.report();
      world.run(1_000);
    }
  }

  /** Nothing is counted twice, little is lost, and from then on totals are exact again. */
  private void restartAndExpectAGapAtMost(double lost) {
    victim.start();
    report(15);
    world.run(8_000);
    Map<String, Double> afterRecovery = cluster.shortfalls();
    report(10);
    cluster.settle();

    List<Double> shortfalls = List.copyOf(afterRecovery.values());
    assertThat(shortfalls).isNotEmpty().allSatisfy(gap -> assertThat(gap).isBetween(0.0, lost));
    assertThat(cluster.shortfalls()).isEqualTo(afterRecovery);
  }
}
