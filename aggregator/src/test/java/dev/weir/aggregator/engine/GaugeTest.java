package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.drop.DropReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GaugeTest {
  /** Pod a reports 9, 1 and 4; pod b 2; pod c 8 and 6. The second window is empty. */
  @ParameterizedTest
  @CsvSource({
    "aggregate=sum,             12, 12",
    "aggregate=sum gauge=max,   19, 12",
    "aggregate=count,           3,  3",
    "aggregate=min,             1,  2",
    "aggregate=max,             9,  6",
    "aggregate=last,            6,  6",
    "aggregate=mean,            4,  4",
    "aggregate=p50,             4,  4",
    "aggregate=p50 gauge=max,   8,  4",
    "aggregate=p99,             6,  6",
    "aggregate=sumsq,           56, 56",
    "aggregate=stdev,           1.632993161855452, 1.632993161855452",
    "aggregate=count_samples,   0,  6"
  })
  void eachAggregationHasItsMeaning(String rule, String first, String held) {
    var rig = new EngineRig(rule);

    rig.play(
        """
        clock | series   | stamp | gauge
        1s    | x{pod=a} | 1s    | 9
        2s    | x{pod=a} | 2s    | 1
        3s    | x{pod=a} | 3s    | 4
        4s    | x{pod=b} | 4s    | 2
        5s    | x{pod=c} | 5s    | 8
        6s    | x{pod=c} | 6s    | 6
        12s   | x{pod=a} | 1s    | 9
        21s
        """);

    rig.expectOutput("x | 10s=" + first + " 20s=" + held);
  }

  @Test
  void aNewerPointDoesNotHideAValueFromTheWindowAboutToClose() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series   | stamp | gauge
        5s    | x{pod=a} | 5s    | 1
        10.2s | x{pod=a} | 10.2s | 2
        10.3s | x{pod=b} | 10.3s | 20
        10.4s | x{pod=b} | 9s    | 10
        20.5s | x{pod=a} | 20.5s | 3
        31s
        """);

    rig.expectOutput("x | 10s=11 20s=22 30s=23");
  }

  @Test
  void aValueEvenALateOneIsHeldAndThenTheOutputEnds() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series   | stamp | gauge
        5s    | x{pod=a} | 5s    | 1
        15s   | x{pod=b} | -1h   | 10
        2m
        """);

    rig.expectOutput("x | 10s=1 20s=11 30s=10 40s=stale");
    assertThat(rig.engine().stats().inputSeries()).isZero();
  }

  @Test
  void aStaleMarkerRemovesASeriesAtOnceAndARetryDoesNotBringItBack() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series   | stamp | gauge
        5s    | x{pod=a} | 5s    | 1
        5s    | x{pod=b} | 5s    | 10
        15s   | x{pod=a} | 15s   | stale
        16s   | x{pod=a} | 5s    | 1
        16s   | y        | 16s   | stale
        21s
        """);

    rig.expectOutput("x | 10s=11 20s=10");
  }

  @Test
  void afterALongOutageTheNewestWindowsHaveTheirOwnValues() {
    var rig = new EngineRig();
    var hints = new StringBuilder("clock | stamp | gauge \n 5s | 5s | 5");
    for (int second = 15; second < 500; second += 10) {
      hints.append("\n 501s | %ds | %<d".formatted(second));
    }

    rig.playWithoutClosing(hints.toString());
    rig.runUntil("501s");

    assertThat(rig.store.lines().get("x")).startsWith("210s=205 220s=215 ").endsWith(" 500s=495");
  }

  @Test
  void neitherNanNorAWildTimestampHidesLaterValues() {
    var rig = new EngineRig();

    rig.play("clock | stamp | gauge \n 1s | 99h | 5 \n 2s | 2s | 6 7 \n 3s | 3s | NaN \n 11s");

    rig.expectOutput("x | 10s=7");
    rig.expectDrops(DropReason.INVALID_VALUE, 1);
  }

  @Test
  void aLevelOfChangesSurvivesAQuietSpell() {
    var rig = new EngineRig();

    rig.play("clock | change \n 1s | 12 -2 \n 595s | -1 \n 601s");

    rig.expectOutput("x | 10s=10 20s=10 30s=10 40s=stale 600s=9");
  }
}
