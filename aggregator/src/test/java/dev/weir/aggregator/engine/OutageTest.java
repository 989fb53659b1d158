package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.rig.Cases;
import dev.weir.aggregator.engine.rig.EngineRig;
import org.junit.jupiter.api.Test;

class OutageTest {
  @Test
  void aBacklogLandsInTheWindowsThatWereMissed() {
    var rig = beforeTheOutage();

    rig.outage("15s", "45s", "1m");
    rig.play(
        """
        clock | series | stamp | start | total
        60s   | x      | 25s   | 1s    | 25
        60s   | x      | 35s   | 1s    | 35
        60s   | x      | 45s   | 1s    | 45
        60s   | x      | 55s   | 1s    | 55
        60s   | y      | 25s   | 24s   | 7
        """);
    rig.runUntil("74s");
    rig.expectOutput("x | 10s=0");
    rig.runUntil("75s");

    rig.expectOutput(
        """
        x | 10s=0 20s=15 30s=25 40s=35 50s=45 60s=55
        y | 30s=0 40s=7
        """);
  }

  @Test
  void aMissedWindowThatGotNothingIsLeftUnwritten() {
    var rig = beforeTheOutage();

    rig.outage("15s", "65s", "10s");
    rig.play(
        """
        clock | start | total
        72s   | 1s    | 72
        """);
    rig.runUntil("91s");

    rig.expectOutput("x | 10s=0 20s=15 80s=72 90s=72");
  }

  @Test
  void soIsAGaugesAndARateIsSpreadOverTheGap() {
    var rig = new EngineRig();
    rig.play(
        """
        clock | series | rule           | delta | gauge
        5s    | rate   | aggregate=rate | 10    |
        5s    | level  |                |       | 3
        """);
    rig.runUntil("11s");

    rig.outage("11s", "31s", "10s");
    rig.play(
        """
        clock | series | rule           | delta | gauge
        35s   | rate   | aggregate=rate | 30    |
        35s   | level  |                |       | 4
        """);
    rig.runUntil("41s");

    rig.expectOutput(
        """
        rate  | 10s=1 40s=1
        level | 10s=3 40s=4
        """);
  }

  @Test
  void whileRoutersStayAwayWhatCameBeforeIsStillWritten() {
    var rig = beforeTheOutage();

    rig.outage("15s", "ongoing", "1m");
    rig.runUntil("10m");

    rig.expectOutput("x | 10s=0 20s=15");
  }

  @Test
  void anOutageShorterThanAWindowLeavesNoGap() {
    var rig = beforeTheOutage();

    rig.outage("28s", "31s", "1m");
    rig.runUntil("41s");

    rig.expectOutput("x | 10s=0 20s=15 30s=15 40s=15");
  }

  @Test
  void windowsGoOnClosingThroughOneRestartAfterAnother() {
    Outage outage = Outage.NONE;
    for (long from = 1_000_000; from <= 2_000_000; from += 20_000) {
      outage = outage.then(from, from + 15_000, 60_000);
    }

    assertThat(outage.closingMillis(2_020_000)).isEqualTo(1_940_000);
  }

  @Test
  void passedSamplesDoNotWait() {
    var rig = new EngineRig("aggregate=pass");

    rig.outage("1s", "41s", "1m");
    rig.play(Cases.table("clock | gauge", "42s 5"));
    rig.runUntil("50s");

    rig.expectOutput("x | 42s=5");
  }

  private static EngineRig beforeTheOutage() {
    var rig = new EngineRig();
    rig.play(Cases.table("clock | start | total", "5s 1s 5; 15s 1s 15"));
    return rig;
  }
}
