package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A clock that steps, and settings that change, under an aggregator's log. */
class SurroundingsTest {
  @ParameterizedTest
  @CsvSource({"3, false", "3, true", "-3, false", "-3, true"})
  void windowsCloseAgainOnceAClockIsPutRight(int hours, boolean restarted) {
    Scene scene = new Scene(1, 2);
    SimulatedAggregator victim = scene.aggregator(1);
    scene.report(10);

    victim.clockAheadMillis = Duration.ofHours(hours).toMillis();
    scene.report(20);
    if (restarted) {
      victim.kill();
    }
    victim.clockAheadMillis = 0;
    scene.report(10);

    scene.assertGapOfAtMost(25);
  }

  @Test
  void replayUnderAnotherStaleAfterWritesTheSameNumbers() {
    Scene scene = new Scene(3, 1);
    SimulatedAggregator lone = scene.aggregator(0);
    // Its first point is young, and counts, by the old setting alone.
    Pod slow = scene.cluster.newPod(false);
    scene.report(4);
    long checkpoints = lone.node.stats().checkpoints();
    while (lone.node.stats().checkpoints() == checkpoints) {
      scene.report(1);
    }
    slow.report();
    scene.world.run(4_500);
    assertThat(lone.node.stats().checkpoints()).isEqualTo(checkpoints + 1);
    assertThat(scene.cluster.shortfalls().values()).as("all is in the store").containsOnly(0.0);

    lone.stop();
    lone.staleAfter = Duration.ofSeconds(3);
    lone.start();
    scene.pod.report();
    slow.report();

    scene.assertExact();
  }
}
