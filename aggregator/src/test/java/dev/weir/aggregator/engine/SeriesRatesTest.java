package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeriesRatesTest {
  /** Windows are 10 s. Pod a grows by 1 a second and pod b by 3, and each reports every 20 s. */
  @ParameterizedTest
  @CsvSource({
    "rate_sum, 30s=1 40s=4 50s=4 60s=4 70s=3 80s=stale",
    "rate_avg, 30s=1 40s=2 50s=2 60s=2 70s=3 80s=stale"
  })
  void aSlowReporterKeepsItsRateUntilItIsOverdue(String aggregate, String written) {
    var rig = new EngineRig("aggregate=" + aggregate);

    rig.play(
        """
        clock | series   | stamp | total
        5s    | x{pod=a} | 5s    | 5000
        15s   | x{pod=b} | 15s   | 7000
        25s   | x{pod=a} | 25s   | 5020
        35s   | x{pod=b} | 35s   | 7060
        45s   | x{pod=a} | 45s   | 5040
        55s   | x{pod=b} | 55s   | 7120
        91s
        """);

    rig.expectOutput("x | " + written);
  }

  @Test
  void aFastReporterCountsOnlyWhereItReportsAndAResetCountsInFull() {
    var rig = new EngineRig("aggregate=rate_sum");

    rig.play(
        """
        clock | series   | stamp | total
        1s    | x{pod=a} | 1s    | 5000
        5s    | x{pod=a} | 5s    | 5004
        9s    | x{pod=a} | 9s    | 5016
        10.5s | x{pod=a} | 10.5s | 5020
        14s   | x{pod=a} | 14s   | 16
        18s   | x{pod=a} | 18s   | 23
        31s
        """);

    rig.expectOutput("x | 10s=2 20s=3 30s=stale");
  }

  @Test
  void aSinglePointHasNoRateAndIsForgotten() {
    var rig = new EngineRig("aggregate=rate_sum");

    rig.play(
        """
        clock | series   | stamp | delta
        1s    | x{pod=a} | 1s    | 5
        700s
        """);

    rig.expectOutput("");
    assertThat(rig.engine().stats().inputSeries()).isZero();
  }
}
