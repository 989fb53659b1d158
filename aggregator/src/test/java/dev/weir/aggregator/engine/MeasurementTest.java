package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.aggregator.engine.rig.EngineRig;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several of these are the worked examples in Datadog's description of its metric types. */
class MeasurementTest {
  @ParameterizedTest
  @CsvSource({
    "mean, 1.875",
    "count_samples, 8",
    "rate, 0.8",
    "increase, 8",
    "p50, 2",
    "p95, 3",
    "max, 3",
    "min, 1",
    "last, 3",
    "sum, 15",
    "sumsq, 33",
    "count, 1",
    "stdev, 0.7806247497997998"
  })
  void aHistogramOfOneHost(String aggregate, double expected) {
    var rig = new EngineRig("zero=off aggregate=" + aggregate);

    rig.play("clock | timer \n 1s | 1 1 1 2 2 2 3 3 \n 11s");

    assertThat(Double.parseDouble(rig.valueAt("x", "10s"))).isCloseTo(expected, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({
    "mean, 1.7272727272727273",
    "count_samples, 11",
    "count, 2",
    "max, 3",
    "min, 1",
    "sum, 19",
    "p50, 2",
    "p75, 2",
    "p90, 3",
    "p95, 3",
    "p99, 3"
  })
  void aDistributionOverTwoHosts(String aggregate, String expected) {
    var rig = new EngineRig("zero=off aggregate=" + aggregate);

    rig.play(
        """
        clock | series   | timer
        1s    | x{pod=1} | 1 1 1 2 2 2 3 3
        2s    | x{pod=2} | 1 1 2
        11s
        """);

    rig.expectOutput("x | 10s=" + expected);
  }

  @ParameterizedTest
  @CsvSource({
    "increase, 30s=10 60s=20",
    "rate,     30s=0.3333333333333333 60s=0.6666666666666666",
    "sum,      30s=0 60s=30"
  })
  void aCountOfTenAndThenTwenty(String aggregate, String written) {
    var rig = new EngineRig("interval=30s aggregate=" + aggregate);

    rig.play("clock | delta \n 5s | 4 6 \n 35s | 20 \n 61s");

    rig.expectOutput("x | " + written);
  }

  @Test
  void aMonotonicCountGivesEachWindowsIncrease() {
    var rig = new EngineRig("aggregate=increase");

    rig.play("clock | total \n 1s|2 \n 2s|3 \n 3s|6 \n 4s|7 \n 11s|10 \n 12s|11 \n 31s");

    rig.expectOutput("x | 10s=5 20s=4 30s=0");
  }

  @ParameterizedTest
  @CsvSource({"count_samples, 5", "sum, 14", "mean, 2.8", "p75, 1", "p90, 10", "stdev, 3.6"})
  void aSampledMeasurementCountsAsManyAsItStandsFor(String aggregate, double expected) {
    var rig = new EngineRig("zero=off aggregate=" + aggregate);

    rig.play("clock | timer | weight \n 1s | 1 | 4 \n 2s | 10 \n 11s");

    assertThat(Double.parseDouble(rig.valueAt("x", "10s"))).isCloseTo(expected, within(1e-12));
  }

  @Test
  void combinedDeltasCountAsTheSamplesTheyWere() {
    var rig = new EngineRig("aggregate=count_samples");

    rig.play("clock | delta | weight \n 1s | 50 | 3 \n 2s | 7 \n 21s");

    rig.expectOutput("x | 10s=0 20s=4");
  }

  @Test
  void aStatisticIsOfOneWindowAndUnwrittenWhenThatIsEmpty() {
    var rig = new EngineRig("aggregate=max");

    rig.play("clock | timer \n 1s | 9 \n 25s | -2 \n 2m");

    rig.expectOutput("x | 10s=9 30s=-2 60s=stale");
  }

  @Test
  void aSmallSpreadOfLargeValuesKeepsItsDeviation() {
    var rig = new EngineRig("aggregate=stdev");

    rig.play("clock | timer \n 1s | 1000000000001 1000000000003 \n 11s");

    rig.expectOutput("x | 10s=1");
  }

  @Test
  void countGrowsByTheDistinctSeriesOfEachWindow() {
    var rig = new EngineRig("aggregate=count zero=off");

    rig.play(
        """
        clock | series   | stamp | total
        1s    | x{pod=a} | 1s    | 5
        2s    | x{pod=a} | 2s    | 6
        10.2s | x{pod=b} | 10.2s | 6
        10.4s | x{pod=b} | 9s    | 5
        10.6s | x{pod=b} | 8s    | 5
        15s   | x{pod=a} | 2s    | 6
        21s
        """);

    rig.expectOutput("x | 10s=2 20s=3");
  }

  @Test
  void aSetCountsItsMembersAcrossPodsInEachWindow() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series   | member
        1s    | x{pod=a} | ann bob
        2s    | x{pod=b} | ann
        25s   | x{pod=b} | ann
        31s
        """);

    rig.expectOutput("x | 10s=2 30s=1");
  }

  @ParameterizedTest
  @CsvSource({"4096, 0", "4097, 2", "100000, 2"})
  void aSetIsExactWhenSmallAndCloseWhenLarge(int size, double percent) {
    var rig = new EngineRig();
    String members =
        IntStream.range(0, size).mapToObj(i -> "u" + i).collect(Collectors.joining(" "));

    // The longer interval merges the two windows.
    rig.playWithoutClosing(
        "clock | member | rule \n 1s |%s \n 10.5s | %<s \n 10.6s | u1 | interval=20s loaded=9s"
            .formatted(members));
    rig.runUntil("21s");

    assertThat(Double.parseDouble(rig.valueAt("x", "20s")))
        .isCloseTo(size, withinPercentage(percent));
  }
}
