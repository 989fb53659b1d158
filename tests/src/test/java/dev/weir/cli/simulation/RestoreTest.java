package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.aggregator.node.internal.RestoreMark;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Volumes that are put back from snapshots. */
class RestoreTest {
  static IntStream seeds() {
    return IntStream.rangeClosed(1, Integer.getInteger("weir.simulation.seeds", 300) / 10);
  }

  static IntStream fewSeeds() {
    return seeds().filter(seed -> seed % 3 == 0);
  }

  /** The copy may hold hints, open windows and queued flushes, and the next start may be killed. */
  @ParameterizedTest
  @MethodSource("seeds")
  void olderCopyNeverSpikes(int seed) {
    Scene scene = new Scene(seed, 1 + seed % 3);
    World world = scene.world;
    SimulatedAggregator victim = world.oneOf(scene.cluster.aggregators);
    SimulatedAggregator other = world.oneOf(scene.cluster.aggregators);
    scene.report(world.between(5, 20));
    if (world.chance(0.5)) {
      other.kill();
      scene.report(2);
    }
    world.run(world.between(0, 2_000));
    Runnable restore = victim.snapshot();

    for (int times = world.between(1, 2); times > 0; times--) {
      scene.report(world.between(14, 30));
      restore.run();
      world.run(world.between(0, 3_000));
      victim.start();
      if (world.chance(0.5)) {
        world.run(world.between(0, 1_000));
        victim.kill();
      }
    }

    scene.assertGapOfAtMost(25);
  }

  @Test
  void peersAreWitnessesWhenEveryRouterIsNew() {
    Scene scene = new Scene(1, 2);
    Runnable restore = reportAroundASnapshot(scene, scene.aggregator(1));

    restore.run();
    restartRouters(scene);
    scene.aggregator(1).start();

    scene.assertGapOfAtMost(5);
  }

  @Test
  void hintsInTheCopyAreNotDeliveredAgainOnceTheirOwnerHasForgottenThem() {
    Scene scene = new Scene(1, 2);
    scene.report(5);
    scene.aggregator(1).stop();
    scene.report(10);
    Runnable restore = scene.aggregator(0).snapshot();
    scene.aggregator(1).start();
    scene.world.run(16 * 60_000);

    restore.run();
    scene.aggregator(0).start();

    scene.assertGapOfAtMost(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void withoutAnyWitnessOnlyTheMarkPreventsTheSpike(boolean marked) throws IOException {
    Scene scene = new Scene(1, 1);
    SimulatedAggregator lone = scene.aggregator(0);
    reportAroundASnapshot(scene, lone).run();

    restartRouters(scene);
    if (marked) {
      RestoreMark.put(lone.disk);
    }
    lone.start();

    if (marked) {
      scene.assertGapOfAtMost(5);
      assertThat(lone.disk.list()).doesNotContain(RestoreMark.FILE);
    } else {
      assertThatThrownBy(() -> scene.assertGapOfAtMost(5)).hasMessageContaining("to be between");
    }
  }

  @Test
  void nameThatLeadsToTheWrongAggregatorCostsNoTotals() {
    Scene scene = new Scene(1, 3);
    scene.report(20);
    scene.aggregator(0).stop();
    scene.report(7);
    scene.aggregator(1).stop();

    scene.cluster.network.mislead(scene.aggregator(1), scene.aggregator(0), 8_000);
    scene.aggregator(0).start();
    scene.world.run(9_000);
    scene.aggregator(1).start();
    scene.report(20);

    scene.assertExact();
  }

  @Test
  void wholeClusterThatIsMarkedNeverSpikes() throws IOException {
    Scene scene = new Scene(1, 3);
    scene.report(30);
    List<Runnable> restores =
        scene.cluster.aggregators.stream().map(SimulatedAggregator::snapshot).toList();
    scene.report(30);

    restores.forEach(Runnable::run);
    restartRouters(scene);
    for (SimulatedAggregator each : scene.cluster.aggregators) {
      RestoreMark.put(each.disk);
      each.start();
      scene.report(2);
    }

    scene.assertGapOfAtMost(10);
  }

  /** Its open windows have been written since, so they must not be added on its return. */
  @ParameterizedTest
  @MethodSource("fewSeeds")
  void copyOfOneThatWasTakenOverNeverSpikes(int seed) {
    LeasedCluster leased = new LeasedCluster(seed, 3, seed % 2 == 0);
    World world = leased.world;
    leased.addPod(false, 1_000);
    world.run(world.between(10_000, 14_000));
    Runnable restore = leased.aggregator(1).snapshot();
    world.run(world.between(6_000, 20_000));
    restore.run();
    world.run(world.between(0, 3 * LeasedCluster.TAKEOVER_MILLIS));

    leased.aggregator(1).start();
    world.run(5_000);
    leased.awaitReturn();
    leased.flush();

    leased.assertNoSpike();
  }

  /** The copy knows nothing of the takeover, and would vouch for the one that is returning. */
  @ParameterizedTest
  @MethodSource("fewSeeds")
  void copyOfATakerRenewsNoLeaseThatItHadRevoked(int seed) {
    LeasedCluster leased = new LeasedCluster(seed, 3, seed % 2 == 0);
    World world = leased.world;
    leased.addPod(false, 1_000);
    world.run(12_000);
    Runnable restore = leased.aggregator(0).snapshot();
    leased.aggregator(1).stop();
    world.run(world.between(12_000, 16_000));

    restore.run();
    leased.aggregator(0).start();
    leased.aggregator(1).start();
    world.run(5_000);
    leased.awaitReturn();
    leased.flush();

    leased.assertNoSpike();
  }

  private static Runnable reportAroundASnapshot(Scene scene, SimulatedAggregator victim) {
    scene.report(30);
    Runnable restore = victim.snapshot();
    scene.report(30);
    return restore;
  }

  private static void restartRouters(Scene scene) {
    for (SimulatedRouter router : scene.cluster.routers) {
      router.stop();
      router.start();
    }
  }
}
