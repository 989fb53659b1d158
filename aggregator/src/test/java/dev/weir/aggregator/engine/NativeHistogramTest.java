package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.drop.DropReason;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NativeHistogramTest {
  @Test
  void measurementsStartAtScaleThreeWithAZeroOfThatScale() {
    var rig = new EngineRig();

    rig.play("clock | timer | weight \n 1s | 1 2 4 0 \n 2s | -2 | 2.5 \n 41s");

    rig.expectOutput(
        """
        x | 10s=[scale=3 sum=0]
        x | 20s=[scale=3 zero=1 sum=2 -1:1 7:1 15:1 n7:2.5]
        x | 30s=[scale=3 zero=1 sum=2 -1:1 7:1 15:1 n7:2.5] 40s=[stale]
        """);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          scales differ        | scale=1 sum=6 2:1 3:1 | scale=0 zero=1 sum=12 1:2 2:1 | scale=0 zero=1 sum=18 1:4 2:1
          negative indexes     | scale=2 -5:1 -4:1 n-1:1 | scale=0 0:1     | scale=0 sum=0 -2:1 -1:1 0:1 n-1:1
          finer than 8         | scale=20 4096:1       | scale=9 3:1       | scale=8 sum=0 1:2
          160 buckets fit      | scale=3 0:1           | scale=3 159:1     | scale=3 sum=0 0:1 159:1
          161 do not           | scale=3 0:1           | scale=3 160:1     | scale=2 sum=0 0:1 80:1
          no scale on an empty | scale=3 5:1           | scale=0 zero=1    | scale=3 zero=1 sum=0 5:1
          threshold at an edge | scale=0 0:1 1:1       | scale=0 within=2 zero=1 | scale=0 zero=2 within=2 sum=0 1:1
          threshold in a bucket| scale=0 1:1 2:1       | scale=0 within=3 1:2 n1:4 | scale=0 zero=7 within=4 sum=0 2:1
          in an empty bucket   | scale=0 2:1           | scale=0 within=3 1:2 | scale=0 within=3 sum=0 1:2 2:1
          """)
  void twoHistogramsMergeInEitherOrder(String name, String one, String other, String merged) {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series | new exponential
        1s    | a      | %1$s
        2s    | a      | %2$s
        3s    | b      | %2$s
        15s   | b      | %1$s
        21s
        """
            .formatted(one, other));

    assertThat(List.of(rig.valueAt("a", "20s"), rig.valueAt("b", "20s")))
        .containsOnly("[" + merged + "]");
  }

  @Test
  void aCumulativeSeriesIsFollowedThroughALowerScaleAndAResetAndTheScaleNeverRises() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | exponential
        1s    | scale=2 sum=100 4:10 5:10
        15s   | scale=1 sum=110 2:21 3:2
        25s   | scale=2 sum=3 4:1
        31s
        """);

    rig.expectOutput(
        "x | 10s=[scale=2 sum=0] 20s=[scale=1 sum=10 2:1 3:2] 30s=[scale=1 sum=13 2:2 3:2]");
  }

  @Test
  void theWholeRangeOfNumbersFits() {
    var rig = new EngineRig();

    rig.play("clock | timer \n 1s | 4.9e-324 1.7e308 \n 21s");

    assertThat(rig.valueAt("x", "20s")).startsWith("[scale=-4 ").endsWith(" -68:1 63:1]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"scale=-5 0:1", "scale=0 0:-1", "scale=0 2000000000:1", "scale=0 within=-1"})
  void aPointThatIsNoHistogramIsDropped(String point) {
    var rig = new EngineRig();

    rig.play("clock | exponential \n 1s |" + point + "\n 21s");

    rig.expectOutput("");
    rig.expectDrops(DropReason.INVALID_POINT, 1);
  }

  @ParameterizedTest
  @CsvSource({"p50, 4.02", "p99, 8.04", "mean, 5"})
  void statisticsAreOfWhatTheWindowAdded(String aggregate, double expected) {
    var rig = new EngineRig("aggregate=" + aggregate);

    rig.play(
        """
        clock | exponential
        1s    | scale=6 sum=2000 64:1000
        2s    | scale=6 sum=2020 64:1000 128:3 192:1
        11s
        """);

    assertThat(Double.parseDouble(rig.valueAt("x", "10s")))
        .isCloseTo(expected, withinPercentage(0.5));
  }
}
