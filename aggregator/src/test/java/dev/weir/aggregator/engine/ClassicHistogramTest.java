package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.drop.DropReason;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicHistogramTest {
  @Test
  void podsMergeIntoBucketsCountAndSum() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series       | start | buckets                 | new buckets
        2s    | x{z=1,pod=a} | 1s    | 0.5:1 1:2 inf:3 sum=9.5
        3s    | x{z=1,pod=b} |       |                         | 0.5:1 1:2 inf:3 sum=9.5
        4s    | x{z=1,pod=a} | 1s    | 0.5:2 1:2 inf:3 sum=9.75
        41s
        """);

    rig.expectOutput(
        """
        x_bucket{le=0.5,z=1}  | 10s=0 20s=3     30s=3     40s=stale
        x_bucket{le=1,z=1}    | 10s=0 20s=7     30s=7     40s=stale
        x_bucket{le=+Inf,z=1} | 10s=0 20s=13    30s=13    40s=stale
        x_count{z=1}          | 10s=0 20s=13    30s=13    40s=stale
        x_sum{z=1}            | 10s=0 20s=19.25 30s=19.25 40s=stale
        """);
    assertThat(rig.store.info("x_sum{z=1}"))
        .isEqualTo(new SeriesInfo("", "x", SeriesInfo.Type.HISTOGRAM, "", ""));
  }

  /** The point before is {@code 1:5 inf:5 sum=100}, a baseline. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          growth                             |     | 1:6 inf:6 sum=110      | 2  | 10
          one bucket that fell resets all    |     | 1:4 inf:9 sum=200      | 13 | 200
          so does a sum that fell            |     | 1:6 inf:6 sum=50       | 12 | 50
          unless the start says it is one run| -1h | 1:6 inf:5 sum=97       | 1  | -3
          rounding in the sum is no reset    |     | 1:5 inf:5 sum=99.99999999999999 | 0 | 0
          nor is a bound that was added      |     | 1:5 2:3 inf:3 sum=102  | 1  | 2
          """)
  void countsSumsAndBucketsResetAsOne(
      String name, String start, String point, String count, String sum) {
    var rig = new EngineRig();

    rig.play(
        "clock | start | buckets \n 1s |%s| 1:5 inf:5 sum=100 \n 2s |%<s|%s \n 21s"
            .formatted(start == null ? "" : start, point));

    assertThat(List.of(rig.valueAt("x_count", "20s"), rig.valueAt("x_sum", "20s")))
        .containsExactly(count, sum);
  }

  @Test
  void aBoundThatJoinsLaterHasASampleToIncreaseFromAndEveryWindowStaysValid() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | new buckets
        1s    | 1:100 5:10 inf:1
        25s   | 0.1:1 2:2 inf:4 sum=30
        31s
        """);

    rig.expectOutput(
        """
        x_bucket{le=0.1}  |       20s=0   30s=1
        x_bucket{le=1}    | 10s=0 20s=100 30s=101
        x_bucket{le=2}    |       20s=100 30s=103
        x_bucket{le=5}    | 10s=0 20s=110 30s=113
        x_bucket{le=+Inf} | 10s=0 20s=111 30s=118
        x_count           | 10s=0 20s=111 30s=118
        x_sum             |       20s=0   30s=30
        """);
  }

  @Test
  void aSummaryThatBecomesAHistogramIsNeverComparedWithIt() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | summary        | buckets
        1s    | 0.5:3 count=50
        2s    | 0.5:3 count=51
        3s    |                | 1:70 inf:0
        4s    |                | 1:72 inf:0
        21s
        """);

    assertThat(rig.increase("x_count")).isEqualTo(3);
  }

  @Test
  void aSummaryGivesItsCountAndSumAndItsQuantilesAreCounted() {
    var rig = new EngineRig();

    rig.play("clock | start | summary \n 2s | 1s | 0.5:3 0.9:7 count=4 sum=15 \n 21s");

    rig.expectOutput("x_count | 10s=0 20s=4 \n x_sum | 10s=0 20s=15");
    rig.expectDrops(DropReason.SUMMARY_QUANTILE, 2);
  }

  @ParameterizedTest
  @CsvSource({"1.0, 1", "2.5e-7, 0.00000025", "2e23, 200000000000000000000000", "-0.0, 0"})
  void boundsAreWrittenAsTheShortestPlainDecimal(String bound, String label) {
    var rig = new EngineRig();

    rig.play("clock | new buckets \n 1s |" + bound + ":1 inf:0 \n 11s");

    assertThat(rig.store.lines()).containsKey("x_bucket{le=" + label + "}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2:1 1:1 inf:1", "1:-1 inf:1", "1:NaN inf:1", "NaN:1 inf:1", "1:1"})
  void aPointThatIsNoHistogramIsDropped(String point) {
    var rig = new EngineRig();

    rig.play("clock | buckets \n 1s |" + point + "\n 21s");

    rig.expectOutput("");
    rig.expectDrops(DropReason.INVALID_POINT, 1);
  }
}
