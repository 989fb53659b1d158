package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.drop.DropReason;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CumulativeCounterTest {
  /** Each case is its points, parted by semicolons: clock, start, stamp and value. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a young counter counts in full     | 5s 1s 5s 7; 6s 1s 6s 9                          | 9
          an old counter is a baseline       | 5s -9h 5s 5000; 6s -9h 6s 5004                  | 4
          so is one without a start          | 5s - 5s 3; 6s - 6s 8                            | 5
          and one from before the slot began | 5s -1s 5s 3; 6s -1s 6s 8                        | 5
          young lasts exactly stale_after    | 31s 1s 31s 7                                    | 7
          and no longer                      | 32s 1s 31.001s 7                                | 0
          a retry adds nothing               | 5s 1s 5s 7; 6s 1s 5s 7; 25s 1s 5s 7             | 7
          nor does a point overtaken         | 5s 1s 5s 7; 6s 1s 4s 2; 7s 1s 7s 8              | 8
          a fall is a reset                  | 5s - 5s 100; 6s - 6s 103; 7s - 7s 2             | 5
          a restart from 1 to 1              | 5s 1s 5s 1; 9s 8s 9s 1                          | 2
          a late point of the run before     | 5s 1s 5s 4; 9s 8s 9s 1; 10s 1s 7s 6             | 7
          workers that share a resource      | 5s -2h 5s 900; 5s -1h 5s 30; 6s -2h 6s 901; 6s -1h 6s 32 | 3
          an unknown start is continued      | 5s 5s 5s 900; 6s 5s 6s 903; 7s 5s 7s 904        | 4
          a start just after the time is none | 5s 5.5s 5s 900; 6s - 6s 901                    | 1
          an idle counter returns exactly    | 5s 1s 5s 40; 50m 1s 50m 43                      | 43
          a retry returns as a retry         | 5s 1s 5s 40; 50m 1s 5s 40                       | 40
          a forgotten one is a baseline      | 5s 1s 5s 40; 62m 1s 62m 43; 63m 1s 63m 44       | 41
          """)
  void eachPointAddsWhatTheDesignSays(String name, String points, double increase) {
    var rig = new EngineRig();

    rig.play(table(points));
    rig.runUntil("2h");

    assertThat(rig.increase("x")).isEqualTo(increase);
    rig.expectNoDrops();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          count takes an old counter whole    | first=count    | 5s -9h 5s 5000; 6s -9h 6s 5004        | 5004
          but not its resent first point      | first=count    | 5s 5s 5s 9; 6s 5s 6s 10; 7s 5s 5s 9   | 10
          baseline skips even a young one     | first=baseline | 5s 1s 5s 7; 6s 1s 6s 9                | 2
          young must be later than the reload | since=3s       | 5s 1s 5s 7; 6s 1s 6s 9                | 2
          """)
  void aRuleDecidesAboutTheFirstPoint(String name, String rule, String points, double increase) {
    var rig = new EngineRig(rule);

    rig.play(table(points));
    rig.runUntil("1m");

    assertThat(rig.increase("x")).isEqualTo(increase);
  }

  @Test
  void podsAreSummedAndTenantsKeptApart() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | tenant | series             | start | total
        2s    |        | hits{zone=a,pod=x} | 1s    | 2
        3s    |        | hits{zone=a,pod=y} | 1s    | 3
        4s    |        | hits{zone=b,pod=x} | 1s    | 4
        5s    | red    | hits{zone=a,pod=x} | 1s    | 9
        21s
        """);

    rig.expectOutput(
        """
        hits{zone=a}     | 10s=0 20s=5
        hits{zone=b}     | 10s=0 20s=4
        red/hits{zone=a} | 10s=0 20s=9
        """);
    assertThat(rig.store.info("red/hits{zone=a}"))
        .isEqualTo(new SeriesInfo("red", "hits", SeriesInfo.Type.COUNTER, "", ""));
  }

  @Test
  void invalidValuesNeverEnterACounterAndAStaleMarkerKeepsItsRow() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | start | total           | delta
        2s    | 1s    | 5
        3s    | 1s    | NaN Infinity -1
        4s    |       |                 | NaN Infinity -1
        5s    | 1s    | stale
        6s    | 1s    | 6
        7s    |       |                 | 10
        21s
        """);

    rig.expectOutput("x | 10s=0 20s=16");
    rig.expectDrops(DropReason.INVALID_VALUE, 6);
  }

  @Test
  void aSeriesThatARuleTakesBackWithinStaleAfterCatchesUp() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | start | total | rule
        2s    | 1s    | 5
        25s   | 1s    | 30    | loaded=24s since=24s
        1m
        """);

    assertThat(rig.increase("x")).isEqualTo(30);
    assertThat(rig.baselines()).isZero();
  }

  @Test
  void aSeriesThatARuleTakesBackIsRebased() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | start | total | rule
        2s    | 1s    | 5
        10m   | 1s    | 90000 | loaded=9m since=9m
        11m   | 1s    | 90002 | loaded=9m since=9m
        12m
        """);

    assertThat(rig.increase("x")).isEqualTo(7);
    assertThat(rig.baselines()).isEqualTo(1);
  }

  @Test
  void afterALossNothingOlderIsTakenForNewAndRunningSeriesGoOn() {
    var rig = new EngineRig();
    rig.play(
        """
        clock | series  | start | total
        2s    | idle    | 1s    | 5
        95s   | running | 94s   | 5
        """);

    rig.engine().distrustHistory(Text.time("100s"));
    rig.play(
        """
        clock | series  | start | total
        101s  | idle    | 1s    | 50
        101s  | running | 94s   | 50
        101s  | older   | 99s   | 50
        102s  | newer   | 101s  | 50
        3m
        """);

    assertThat(Stream.of("idle", "running", "older", "newer").map(rig::increase))
        .containsExactly(5.0, 50.0, 0.0, 50.0);
  }

  @Test
  void aSeriesThatRestartsWithoutEndKeepsBoundedRowsAndCountsNoRunTwice() {
    var rig = new EngineRig();
    var table = new StringBuilder("clock | start | stamp | total\n");
    for (int run = 10; run < 150; run++) {
      table.append("20s | %ss | %ss | 1\n".formatted(run / 10.0, run / 10.0 + 0.05));
    }

    rig.play(table + "21s | 1s | 1.05s | 1\n21s | 1s | 20s | 1");

    assertThat(rig.engine().stats().inputSeries()).isEqualTo(CounterDeltas.MAX_ROWS_PER_SERIES);
    rig.runUntil("1m");
    assertThat(rig.increase("x")).isEqualTo(140);
  }

  private static String table(String points) {
    return "clock|start|stamp|total\n"
        + points.replace("; ", "\n").replace(' ', '|').replace("|-|", "||");
  }
}
