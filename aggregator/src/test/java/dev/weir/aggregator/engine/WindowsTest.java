package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.ring.SlotSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowsTest {
  @Test
  void lateIncrementJoinsTheOpenWindow() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series             | stamp | delta
        1s    | hits{zone=a,pod=x} | 1s    | 2
        9s    | hits{zone=a,pod=y} | 9s    | 3
        12s   | hits{zone=a,pod=x} | 8s    | 7
        21s
        """);

    rig.expectOutput("hits{zone=a} | 10s=0 20s=12");
    assertThat(rig.lateSamples()).isEqualTo(1);
    rig.expectNoDrops();
  }

  @Test
  void aSampleBelongsToTheWindowOfItsStampAndOneFromTheFutureToTheNewest() {
    var rig = new EngineRig("zero=off");

    rig.play(
        """
        clock | stamp   | delta
        10.5s | 10.001s | 1
        10.6s | 10s     | 10
        10.7s | 1h      | 100
        25s   | -1h     | 1000
        31s
        """);

    rig.expectOutput("x | 10s=10 20s=111 30s=1111");
  }

  @ParameterizedTest
  @CsvSource({
    "delayed,   10s=0 20s=2 30s=3",
    "off,       10s=1 20s=2 30s=3",
    "immediate, 0.001s=0 10s=1 20s=2 30s=3"
  })
  void oneIncrementAWindowBeginsAsTheRuleSays(String injection, String written) {
    var rig = new EngineRig("zero=" + injection);

    rig.play("clock | delta \n 5s | 1 \n 15s | 1 \n 25s | 1 \n 31s");

    rig.expectOutput("x | " + written);
  }

  @Test
  void anIdleOutputEndsWithAMarkerAndReturnsFromZero() {
    var rig = new EngineRig();

    rig.play("clock | stamp | delta \n 5s | 5s | 3 \n 42s | 6s | 4 \n 1h");

    rig.expectOutput("x | 10s=0 20s=3 30s=3 40s=stale 50s=0 60s=4 70s=4 80s=stale");
    assertThat(rig.engine().stats().outputs()).isZero();
    assertThat(rig.engine().nextCloseMillis()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void theMarkerWaitsForTheTrueTotal() {
    var rig = new EngineRig("interval=1m");

    rig.play("clock | delta \n 5s | 3 \n 10m");

    rig.expectOutput("x | 60s=0 120s=3 180s=stale");
  }

  @Test
  void windowsThatWereHeldOpenCloseWithTheirOwnSamples() {
    var rig = new EngineRig();
    rig.play("clock | delta \n 5s | 1 \n 12s");

    rig.playWithoutClosing("clock | stamp | delta \n 55s | 45s | 100 \n 55s | 25s | 10");
    rig.runUntil("55s");

    rig.expectOutput("x | 10s=0 20s=1 30s=11 40s=11 50s=111");
  }

  @ParameterizedTest
  @CsvSource({"delta, 1, x", "new buckets, inf:1, x_count"})
  void afterALongOutageOnlyTheNewestWindowsAreWrittenAndNothingIsLost(
      String column, String one, String series) {
    var rig = new EngineRig();
    rig.play("clock |" + column + "\n 5s |" + one + "\n 12s");
    var hints = new StringBuilder("clock | stamp |" + column);
    for (int second = 15; second < 500; second += 10) {
      hints.append("\n 501s |").append(second).append("s |").append(one);
    }

    rig.playWithoutClosing(hints.toString());
    rig.runUntil("501s");

    assertThat(rig.store.values().get(series)).hasSize(1 + Output.MAX_CATCH_UP);
    assertThat(rig.valueAt(series, "210s")).isEqualTo("21");
    assertThat(rig.valueAt(series, "500s")).isEqualTo("50");
  }

  @Test
  void anAggregatorWhoseClockIsBehindRepeatsNoTimestamp() {
    var rig = new EngineRig();

    rig.play("clock | delta \n 5s | 1 \n 31s \n 12s | 10 \n 41s");

    rig.expectOutput("x | 10s=0 20s=1 30s=1 40s=11");
  }

  @Test
  void slotsOnTheirWayElsewhereStayAsTheyAre() {
    var rig = new EngineRig();
    rig.play("clock | delta \n 5s | 1");

    rig.engine().closeWindows(Text.time("25s"), SlotSet.NONE, rig.store);

    rig.expectOutput("");
    assertThat(rig.engine().nextCloseMillis()).isBetween(Text.time("25.001s"), Text.time("30s"));
    rig.runUntil("30s");
    rig.expectOutput("x | 10s=0 20s=1");
  }
}
