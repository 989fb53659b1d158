package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TakeoverSimulationTest {
  private static final long FIRST = Long.getLong("weir.simulation.first", 1);
  private static final int SEEDS = Integer.getInteger("weir.simulation.seeds", 100);

  @Test
  void neverASpikeAndNeverTwoWriters() {
    int takenOver = 0;
    for (long seed = FIRST; seed < FIRST + SEEDS; seed++) {
      takenOver += new TakeoverSimulation(seed, Unfencing.NONE).run().takenOver() ? 1 : 0;
    }
    assertThat(takenOver).as("runs with a takeover").isGreaterThanOrEqualTo(SEEDS / 5);
  }

  @Test
  void aSeedAlwaysGivesTheSameRun() {
    assertThat(new TakeoverSimulation(4, Unfencing.NONE).run())
        .isEqualTo(new TakeoverSimulation(4, Unfencing.NONE).run());
  }

  @ParameterizedTest
  @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
  void missingFencingIsNoticed(Unfencing unfencing) {
    assertThatThrownBy(
            () -> {
              for (long seed = 1; seed <= 500; seed++) {
                new TakeoverSimulation(seed, unfencing).run();
              }
            })
        .hasMessageMatching("(?s)Seed \\d+ failed.*(two writers|excess of).*");
  }
}
