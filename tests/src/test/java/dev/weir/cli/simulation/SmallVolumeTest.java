package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Volumes much smaller than the settings allow for. */
class SmallVolumeTest {
  private static final int VOLUME_BYTES = 600_000;

  @Test
  void ownHintsNeverFillTheVolumeAndItHealsWhenTheOwnerReturns() {
    Scene scene = new Scene(1, 2);
    SimulatedAggregator standIn = scene.aggregator(0);
    standIn.disk.resize(VOLUME_BYTES);
    standIn.kill();
    scene.report(10);

    scene.aggregator(1).stop();
    floodUntilRefused(scene, standIn);
    assertThat(standIn.node.stats().hintBytes()).isGreaterThan(VOLUME_BYTES / 3);

    scene.aggregator(1).start();
    scene.assertExact();
  }

  /** Hints alone would fit, but something else has taken most of the volume, and stays. */
  @Test
  void volumeThatIsShortSaysSoAndFreesItsOwnRoom() throws IOException {
    Scene scene = new Scene(1, 2);
    SimulatedAggregator standIn = scene.aggregator(0);
    standIn.disk.resize(VOLUME_BYTES);
    standIn.disk.open("other").write(0, new byte[VOLUME_BYTES / 2], 0, VOLUME_BYTES / 2);
    standIn.kill();
    scene.report(10);

    scene.aggregator(1).stop();
    floodUntilRefused(scene, standIn);
    assertThat(standIn.node.stats().diskFailing()).isTrue();

    scene.aggregator(1).start();
    scene.assertExact();
    assertThat(standIn.node.stats().diskFailing()).isFalse();
  }

  @Test
  void aggregatorThatStartsOnAFullDiskSaysSo() {
    Scene scene = new Scene(1, 1);
    SimulatedAggregator lone = scene.aggregator(0);
    scene.report(10);
    lone.stop();

    lone.disk.full(true);
    lone.start();
    scene.report(5);
    assertThat(lone.node.stats().diskFailing()).isTrue();

    lone.disk.full(false);
    scene.assertExact();
  }

  private static void floodUntilRefused(Scene scene, SimulatedAggregator standIn) {
    for (int i = 0; i < 1_200; i++) {
      scene.pod.report();
      scene.world.run(100);
      assertThat(standIn.disk.usableBytes()).isPositive();
    }
    assertThat(scene.pod.isWaiting()).isTrue();
  }
}
