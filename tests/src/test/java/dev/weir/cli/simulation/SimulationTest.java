package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulationTest {
  private static final long FIRST = Long.getLong("weir.simulation.first", 1);
  private static final int SEEDS = Integer.getInteger("weir.simulation.seeds", 300);

  @Test
  void everyAcknowledgedIncrementIsWrittenOnceAndInOrder() {
    for (long seed = FIRST; seed < FIRST + SEEDS; seed++) {
      new Simulation(seed, Sabotage.NONE).run();
    }
  }

  @Test
  void aSeedAlwaysGivesTheSameRun() {
    assertThat(new Simulation(7, Sabotage.NONE).run())
        .isNotEmpty()
        .isEqualTo(new Simulation(7, Sabotage.NONE).run());
  }

  @ParameterizedTest
  @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
  void aBrokenPromiseIsNoticed(Sabotage sabotage) {
    assertThatThrownBy(
            () -> {
              for (long seed = 1; seed <= 50; seed++) {
                new Simulation(seed, sabotage).run();
              }
            })
        .hasMessageMatching("(?s)Seed \\d+ failed.*increase of.*");
  }
}
