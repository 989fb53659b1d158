package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.aggregator.node.internal.RestoreMark;
import java.io.IOException;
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
