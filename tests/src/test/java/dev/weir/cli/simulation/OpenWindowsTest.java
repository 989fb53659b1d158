package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An aggregator that returns to more windows of hints than its memory holds at once. */
class OpenWindowsTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void hintsAreFoldedWithinTheBudgetAndEachIntoItsOwnWindow(boolean killedMeanwhile) {
    Scene scene = new Scene(1, 2, Scene.LITTLE_MEMORY);

    long most = mostBacklogAfterAnOutage(scene, killedMeanwhile);

    assertThat(most).isPositive().isLessThan(Scene.LITTLE_MEMORY.memoryBytes() / 2);
    scene.assertExact();
    // A window has two reports, and the first of a series follows its zero with two windows.
    assertThat(scene.cluster.store.largestStep()).isLessThanOrEqualTo(4 * Scene.ONE_REPORT);
  }

  @Test
  void withoutABudgetTheSameHintsTakeMore() {
    assertThat(mostBacklogAfterAnOutage(new Scene(1, 2), false))
        .isGreaterThan(Scene.LITTLE_MEMORY.memoryBytes() / 2);
  }

  private static long mostBacklogAfterAnOutage(Scene scene, boolean killedMeanwhile) {
    SimulatedAggregator victim = scene.aggregator(1);
    scene.report(10);
    victim.stop();
    scene.report(100);

    long[] most = {0};
    int[] closings = {0};
    victim.engineFaults =
        engine ->
            Scene.intercepted(
                engine,
                (method, arguments) -> {
                  if (method.equals("closeWindows")) {
                    most[0] = Math.max(most[0], engine.backlogBytes());
                    if (++closings[0] % 7 == 3 && closings[0] < 20 && killedMeanwhile) {
                      throw new FakeDisk.Crash();
                    }
                  }
                });
    victim.start();
    scene.report(40);
    return most[0];
  }
}
