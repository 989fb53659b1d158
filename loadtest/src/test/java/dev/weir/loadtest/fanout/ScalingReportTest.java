package dev.weir.loadtest.fanout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weir.loadtest.fanout.ScalingReport.Comparison;
import dev.weir.loadtest.fanout.ScalingReport.Turn;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScalingReportTest {
  private static final List<Turn> ON_ONE = List.of(new Turn(1000, 1, 1, 0));

  @Test
  void whatTheGeneratorTakesIsNotHeldAgainstTheRouter() {
    assertThat(onTwo(new Turn(1500, 1, 1.5, 0)).ratio()).isCloseTo(2, within(1e-9));
  }

  @Test
  void idleCoresAre() {
    assertThat(onTwo(new Turn(1000, 1, 1, 0.6)).ratio()).isCloseTo(1.25, within(1e-9));
  }

  @Test
  void aCrowdedMachineShowsNothing() {
    assertThat(new ScalingReport(List.of(onTwo(new Turn(900, 1, 0.9, 0)))).render())
        .contains("shows nothing");
  }

  @Test
  void coresAreListedAsLinuxListsThem() {
    assertThat(Cores.parse("\t2-4,8").numbers()).containsExactly(2, 3, 4, 8);
  }

  private static Comparison onTwo(Turn turn) {
    return Comparison.of("otlp", 2, ON_ONE, List.of(turn));
  }
}
