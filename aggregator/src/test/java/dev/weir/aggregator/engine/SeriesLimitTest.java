package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.limits.SeriesLimits;
import java.util.List;
import org.junit.jupiter.api.Test;

class SeriesLimitTest {
  private static final long ANY = SeriesLimits.UNLIMITED;

  private static SeriesLimits perMetric(long limit) {
    return new SeriesLimits(limit, ANY, List.of(), List.of("region"), ANY);
  }

  private static EngineRig rig(String rule, SeriesLimits limits) {
    var rig = new EngineRig(rule);
    rig.limit(limits);
    return rig;
  }

  @Test
  void laterSeriesFoldIntoOneAndOtherMetricsAreUntouched() {
    var rig = rig("zero=off", perMetric(1));
    rig.play(
        """
        clock | series    | delta
        1s    | x{user=a} | 1
        2s    | x{user=b} | 2
        3s    | x{user=c} | 4
        4s    | y{user=c} | 8
        5s    | x{user=a} | 16
        11s   |           |
        """);
    rig.expectOutput(
        """
        x{user=a}             | 10s=17
        x{weir_overflow=true} | 10s=6
        y{user=c}             | 10s=8
        """);
    rig.expectNoDrops();
  }

  @Test
  void counterThatGetsItsOwnOutputNeitherSpikesNorLoses() {
    var rig = rig("", perMetric(1));
    rig.play(
        """
        clock | series    | start | total
        2s    | x{user=a} | 1s    | 1
        3s    | x{user=b} | 1s    | 100
        13s   | x{user=b} | 1s    | 110
        13s   | x{user=b} | 1s    | 110
        33s   | x{user=b} | 1s    | 115
        53s   | x{user=b} | 1s    | 118
        63s   | x{user=b} | 1s    | 119
        99s   |           |       |
        """);
    assertThat(rig.increase("x{weir_overflow=true}")).isEqualTo(115);
    assertThat(rig.increase("x{user=b}")).isEqualTo(4);
    rig.expectNoDrops();
  }

  @Test
  void counterThatReturnsToAFullMetricAddsOnlyWhatIsNew() {
    var rig = rig("", perMetric(1));
    rig.play(
        """
        clock | series    | start | total
        2s    | x{user=a} | 1s    | 7
        101s  | x{user=b} | 100s  | 1
        102s  | x{user=a} | 1s    | 9
        130s  |           |       |
        """);
    assertThat(rig.increase("x{user=a}")).isEqualTo(7);
    assertThat(rig.increase("x{weir_overflow=true}")).isEqualTo(2);
  }

  @Test
  void gaugeThatGetsItsOwnOutputIsNotCountedTwice() {
    var rig = rig("", perMetric(0));
    rig.play(
        """
        clock | series    | gauge
        1s    | x{user=a} | 5
        2s    | x{user=b} | 3
        3s    | x{user=c} | 1
        11s   | x{user=c} | stale
        """);
    rig.limit(perMetric(1));
    rig.play(
        """
        clock | series    | gauge
        12s   | x{user=a} | 6
        21s   |           |
        """);
    rig.expectOutput(
        """
        x{user=a}             | 20s=6
        x{weir_overflow=true} | 10s=9 20s=3
        """);
  }

  @Test
  void passedGaugeThatGetsItsOwnOutputIsNotCountedTwice() {
    var rig = rig("aggregate=pass", perMetric(0));
    rig.play(
        """
        clock | series    | gauge
        1s    | x{user=a} | 5
        2s    | x{user=b} | 3
        """);
    rig.limit(perMetric(1));
    rig.play(
        """
        clock | series    | gauge
        12s   | x{user=a} | 6
        21s   |           |
        """);
    rig.expectOutput(
        """
        x{user=a}             | 12s=6
        x{weir_overflow=true} | 10s=8 20s=3
        """);
  }

  @Test
  void histogramArrivingAsSeriesCountsOnceAndOverflowsByBucket() {
    var rig = rig("zero=off", perMetric(1));
    rig.play(
        """
        clock | series                             | start | total
        2s    | x_bucket{le=1,region=eu,user=a}    | 1s    | 1
        2s    | x_bucket{le=1,region=eu,user=b}    | 1s    | 2
        2s    | x_bucket{le=+Inf,region=eu,user=a} | 1s    | 3
        2s    | x_bucket{le=+Inf,region=eu,user=b} | 1s    | 4
        11s   |                                    |       |
        """);
    rig.expectOutput(
        """
        x_bucket{le=1,region=eu,user=a}                | 10s=1
        x_bucket{le=+Inf,region=eu,user=a}             | 10s=3
        x_bucket{le=1,region=eu,weir_overflow=true}    | 10s=2
        x_bucket{le=+Inf,region=eu,weir_overflow=true} | 10s=4
        """);
  }

  @Test
  void passedSeriesAreRolledUpPastTheLimit() {
    var rig = rig("aggregate=pass zero=off", perMetric(1));
    rig.play(
        """
        clock | series    | start | total
        2s    | x{user=a} | 1s    | 1
        3s    | x{user=b} | 1s    | 2
        4s    | x{user=c} | 1s    | 4
        5s    | x{user=c} | 1s    | 5
        11s   |           |       |
        """);
    rig.expectOutput(
        """
        x{user=a}             | 2s=1
        x{weir_overflow=true} | 10s=7
        """);
  }

  @Test
  void tenantsHaveLimitsOfTheirOwnAndOverridesWin() {
    var overrides =
        List.of(new SeriesLimits.Special("big", "", 3), new SeriesLimits.Special("big", "y", 0));
    var rig = rig("zero=off", new SeriesLimits(10, 1, overrides, List.of(), ANY));
    rig.play(
        """
        clock | tenant | series    | delta
        1s    | small  | x{user=a} | 1
        1s    | small  | y{user=a} | 2
        1s    | big    | x{user=a} | 3
        1s    | big    | x{user=b} | 4
        1s    | big    | y{user=a} | 5
        11s   |        |           |
        """);
    assertThat(rig.store.lines())
        .containsOnlyKeys(
            "small/x{user=a}",
            "small/y{weir_overflow=true}",
            "big/x{user=a}",
            "big/x{user=b}",
            "big/y{weir_overflow=true}");
  }
}
