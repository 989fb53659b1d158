package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.drop.DropReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RuleChangeTest {
  @Test
  void theNewestIntervalWinsWhileTwoRoutersDisagreeAndTheTotalIsKept() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | delta | rule
        5s    | 1
        22s   | 1     | interval=4s loaded=21s
        23s   | 1
        27s   | 1     | interval=20s loaded=26s
        28s   | 1     | interval=4s loaded=21s
        41s
        """);

    rig.expectOutput("x | 10s=0 20s=1 24s=3 40s=5");
    rig.expectNoDrops();
  }

  @Test
  void aLongerDelayReopensNoWindowEvenAfterAMarker() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | stamp | delta | rule
        5s    | 5s    | 1
        42s   | 35s   | 2     | delay=9s loaded=41s
        70s
        """);

    rig.expectOutput("x | 10s=0 20s=1 30s=1 40s=stale 50s=0 60s=2");
  }

  @Test
  void aNewRuleOfAnotherKindEndsTheOutputWithItsTrueTotal() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | delta | rule
        5s    | 70
        12s   | 30
        13s   | 30    | name=new aggregate=count_samples zero=off loaded=13s
        14s   | 30
        31s
        """);

    rig.expectOutput("x | 10s=0 10.002s=100 10.003s=stale 10.004s=0 20s=1 30s=1");
    rig.expectDrops(DropReason.TYPE_CONFLICT, 1);
  }

  @Test
  void anEditedRuleReplacesItsOwnOutput() {
    var rig = new EngineRig("name=lag");

    rig.play(
        """
        clock | timer | rule
        5s    | 1 9   | aggregate=min
        15s   | 1 9   | aggregate=max loaded=12s
        21s
        """);

    rig.expectOutput("x | 10s=1 10.003s=stale 20s=9");
  }

  @Test
  void aSecondTypeUnderOneRuleWaitsUntilTheFirstIsStale() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | delta | gauge | rule
        5s    | 1
        15s   |       | 7     | loaded=10s
        45s   |       | 8     | loaded=10s
        51s
        """);

    rig.expectOutput("x | 10s=0 20s=1 30s=1 40s=stale 50s=8");
    rig.expectDrops(DropReason.TYPE_CONFLICT, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"x_count{a=b}", "x_sum{a=b}", "x_bucket{a=b,le=1}"})
  void aHistogramAndAPlainSeriesNeverWriteOneSeries(String plain) {
    var rig = new EngineRig("zero=off");

    rig.play(
        """
        clock | series | delta | new buckets
        1s    | x{a=b} |       | 1:2 inf:0 sum=2
        2s    | PLAIN  | 50
        45s   | PLAIN  | 60
        46s   | x{a=b} |       | 1:2 inf:0 sum=2
        47s   | x{a=c} |       | 1:2 inf:0 sum=2
        51s
        """
            .replace("PLAIN", plain));

    assertThat(rig.store.lines())
        .containsEntry(plain, "10s=2 20s=2 30s=2 40s=stale 50s=60")
        .containsEntry("x_count{a=c}", "50s=2");
    rig.expectDrops(DropReason.TYPE_CONFLICT, 2);
  }

  @Test
  void aPassedSeriesDoesNotGoBackBehindAHistogramThatWroteItBefore() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series  | stamp | new buckets | gauge | rule
        1s    | x       | 1s    | inf:2
        12s   | x       | 12s   |             | 1     | name=new loaded=12s
        22s   | x_count | 9s    |             | 7     | aggregate=pass
        22s   | x_count | 21s   |             | 8     | aggregate=pass
        26s
        """);

    assertThat(rig.store.lines()).containsEntry("x_count", "10s=0 10.002s=2 10.003s=stale 21s=8");
    rig.expectDrops(DropReason.OUT_OF_ORDER, 1);
  }

  @Test
  void aPassedSummaryKeepsItsQuantilesToItself() {
    var rig = new EngineRig("aggregate=pass");

    rig.play(
        """
        clock | series          | gauge | summary
        1s    | x               |       | 0.5:3 count=1
        2s    | x{quantile=0.5} | 4
        6s
        """);

    rig.expectOutput("x{quantile=0.5} | 1s=3 \n x_count | 1s=1");
    rig.expectDrops(DropReason.TYPE_CONFLICT, 1);
  }

  @Test
  void anAggregationThatDoesNotFitIsCounted() {
    var rig = new EngineRig("aggregate=p95");

    rig.play("clock | delta \n 1s | 1 \n 1m");

    rig.expectOutput("");
    rig.expectDrops(DropReason.UNSUPPORTED_AGGREGATION, 1);
  }
}
