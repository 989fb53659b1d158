package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.drop.DropReason;
import org.junit.jupiter.api.Test;

class PassTest {
  private final EngineRig rig = new EngineRig("aggregate=pass");

  @Test
  void samplesKeepTheirTimesAndExemplarsAndLeaveInOrderOnceEach() {
    rig.play(
        """
        clock | stamp | total | exemplar
        3s    | 3s    | 903   | 1 2.5s b
        3s    | 1.5s  | 900   | 2 1s a
        4s    | 3s    | 903   | 1 2.5s b
        7s    | 3s    | 903
        8s    | 4s    | 904
        9s    | 2s    | 901
        1m
        """);

    rig.expectOutput("x | 1.5s=900#2{trace_id=a} 3s=903#1{trace_id=b} 4s=904");
    rig.expectDrops(DropReason.OUT_OF_ORDER, 1);
  }

  @Test
  void aSendersStaleMarkerIsWrittenOnceWithItsOwnTime() {
    rig.play("clock | gauge \n 1s | NaN \n 2s | stale \n 3s | 5 \n 4s | stale \n 5m");

    rig.expectOutput("x | 1s=NaN 2s=stale 3s=5 4s=stale");
  }

  @Test
  void twoSeriesThatShareAnOutputKeepItInOrder() {
    rig.play(
        """
        clock | series   | stamp | gauge
        2s    | x{pod=a} | 2s    | 1
        2s    | x{pod=b} | 2s    | 10
        3s    | x{pod=b} | 1s    | 20
        6s
        """);

    rig.expectOutput("x | 1s=20 2s=1");
    rig.expectDrops(DropReason.OUT_OF_ORDER, 1);
  }

  @Test
  void aSampleFromTheFutureWaitsForItsTimeUnlessAStoreWouldRefuseIt() {
    rig.play("clock | stamp | gauge \n 1s | 2m | 1 \n 1s | 11m | 2 \n 2s | 2s | 3 \n 5m");

    rig.expectOutput("x | 2s=3 120s=1");
    rig.expectDrops(DropReason.INVALID_POINT, 1);
  }

  @Test
  void aRetryLongAfterTheOutputWasForgottenIsNotWrittenAgain() {
    rig.play("clock | stamp | gauge \n 1s | 1s | 1 \n 20m | 1s | 1 \n 21m");

    rig.expectOutput("x | 1s=1");
  }

  @Test
  void aBacklogFromBeforeAnIdleSpellIsWrittenWhole() {
    rig.play("clock | stamp | gauge \n 1s | 1s | 1 \n 50s | 10s | 2 \n 50s | 45s | 3 \n 5m");

    rig.expectOutput("x | 1s=1 10s=2 45s=3");
    rig.expectNoDrops();
  }

  @Test
  void aNumberGoesOnWhenItsTypeIsFoundToBeAnother() {
    rig.play("clock | total | gauge \n 1s | -5 | \n 2s | | 24 \n 3s | NaN | \n 1m");

    rig.expectOutput("x | 1s=-5 2s=24 3s=NaN");
    rig.expectNoDrops();
  }

  @Test
  void aPlainStaleMarkerEndsANativeHistogram() {
    rig.play("clock | exponential | gauge \n 1s | scale=0 sum=3 1:2 | \n 2s | | stale \n 1m");

    rig.expectOutput("x | 1s=[scale=0 sum=3 1:2] 2s=[stale]");
  }

  @Test
  void aWideNativeHistogramKeepsItsBuckets() {
    rig.store.maxBuckets = 1000;
    rig.play("clock | exponential \n 1s | scale=8 count=2 sum=3 1:1 900:1 \n 1m");

    rig.expectOutput("x | 1s=[scale=8 sum=3 1:1 900:1]");
  }

  @Test
  void anExemplarThatComesAloneLeavesWithASampleAndNeverAsOne() {
    rig.play(
        """
        clock | total | lone exemplar
        1s    | 900   |
        2s    | 903   | 7 0.5s a
        1m
        """);

    rig.expectOutput("x | 1s=900 2s=903#7{trace_id=a}");
  }

  @Test
  void deltasBecomeCumulativeWithAZero() {
    rig.play("clock | delta \n 1s | 2 \n 15s | 3 \n 21s");

    rig.expectOutput("x | 10s=0 20s=5");
  }

  @Test
  void aHistogramIsWrittenAsItCameAndABoundThatGoesIsEnded() {
    rig.play(
        """
        clock | buckets          | exemplar
        1s    | 1:5 inf:2 sum=20 | 3 1s a
        2s    | 2:1 inf:0 sum=1
        3s    | stale
        6s
        """);

    rig.expectOutput(
        """
        x_bucket{le=1}    | 1s=5               2s=stale
        x_bucket{le=2}    |                    2s=1 3s=stale
        x_bucket{le=+Inf} | 1s=7#3{trace_id=a} 2s=1 3s=stale
        x_count           | 1s=7               2s=1 3s=stale
        x_sum             | 1s=20              2s=1 3s=stale
        """);
  }

  @Test
  void aSummaryKeepsItsQuantiles() {
    rig.play(
        """
        clock | summary
        1s    | 0.5:3 0.5:4 1:7 count=4 sum=15
        2s    | 0.5:2 count=5 sum=16
        1m
        """);

    rig.expectOutput(
        """
        x{quantile=0.5} | 1s=3  2s=2
        x{quantile=1}   | 1s=7  2s=stale
        x_count         | 1s=4  2s=5
        x_sum           | 1s=15 2s=16
        """);
    rig.expectNoDrops();
  }

  @Test
  void anExponentialHistogramIsBroughtToAScaleThatStoresAccept() {
    rig.play("clock | exponential \n 1s | scale=10 sum=3 4:1 7:1 \n 1m");

    rig.expectOutput("x | 1s=[scale=8 sum=3 1:2]");
  }

  @Test
  void aRollupWritesItsNewestExemplarOnceAndNotOnItsZero() {
    rig.play(
        """
        clock | series | delta | new buckets | exemplar | rule
        2s    | x      | 1     |             | 1 2s b   | aggregate=sum
        3s    | x      | 1     |             | 1 1s a   | aggregate=sum
        3s    | y      |       | 1:1 inf:0   | 0.5 3s c | aggregate=sum
        31s
        """);

    rig.expectOutput(
        """
        x                 | 10s=0 20s=2#1{trace_id=b}   30s=2
        y_bucket{le=1}    | 10s=0 20s=1#0.5{trace_id=c} 30s=1
        y_bucket{le=+Inf} | 10s=0 20s=1                 30s=1
        y_count           | 10s=0 20s=1                 30s=1
        """);
  }
}
