package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.ring.SlotSet;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The engine's part in a takeover. The former owner last renewed its lease at 18s. */
class TakenSlotsTest {
  @Test
  void hintsGoToTheirOwnWindowsAfterTheOwnersLast() {
    var rig = takenAt("55s", "");

    rig.playWithoutClosing(
        """
        clock | sent | stamp | delta
        55s   | 9s   | 9s    | 1
        55s   | 35s  | 35s   | 2
        55s   | 45s  | 45s   | 4
        """);
    rig.runUntil("61s");

    rig.expectOutput("x | 30s=0 40s=3 50s=7 60s=7");
  }

  @ParameterizedTest
  @CsvSource({"''", "first=count"})
  void aPointThatTheOwnerMayHavePassedIsNoBaseline(String rule) {
    var rig = takenAt("55s", rule);

    rig.playWithoutClosing(
        """
        clock | sent | stamp | start | total
        55s   | 5s   | 5s    | 1s    | 10
        55s   | 25s  | 25s   | 1s    | 900
        55s   | 35s  | 35s   | 1s    | 907
        """);
    rig.runUntil("61s");

    assertThat(rig.increase("x")).isEqualTo(7);
  }

  /** The first sample was written by the owner, and the second was not. The third is a taker's. */
  @ParameterizedTest(name = "{0} {1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          delta           |                         | 100                | 3               | 4               | x             | 7
          total           | first=count             | 100                | 103             | 4               | x             | 7
          timer           | aggregate=sum           | 100                | 3               | 4               | x             | 7
          timer           | aggregate=signed_sum    | 100                | -3              | 4               | x             | 1
          timer           | aggregate=count_samples | 100                | 3 3             | 4               | x             | 3
          change          |                         | 100                | -3              | 4               | x             | 101
          new buckets     |                         | 1:9 inf:9 sum=9    | 1:1 inf:2 sum=8 | 1:1 inf:1 sum=3 | x_sum         | 11
          summary         | first=count             | inf:9 sum=9        | inf:11 sum=17   | inf:1 sum=3     | x_sum         | 11
          timer           |                         | 2 2 2              | 1               | 1               | x             | [scale=3 sum=2 -1:2]
          parts           | first=count             | 1:9 +Inf:9 sum:9 count:9 | 1:9 +Inf:11 sum:17 count:11 | 1:1 +Inf:1 sum:3 count:1 | x_bucket{le=+Inf} | 3
          """)
  void whatTheOwnerNeverWroteIsAddedToTheTakersTotal(
      String column,
      String rule,
      String written,
      String unwritten,
      String later,
      String series,
      String total) {
    var rig = new EngineRig(rule == null ? "" : rule);
    rig.play("clock | %s \n 1s | %s \n 22s | %s".formatted(column, written, unwritten));

    assertThat(rig.engine().salvage(SlotSet.ALL, Text.time("23s"))).isTrue();
    rig.engine().drop(SlotSet.ALL);
    EngineRig.relay(rig.engine(), Text.time("23s"));
    rig.play("clock | %s \n 24s | %s".formatted(column, later));
    rig.runUntil("41s");

    assertThat(rig.valueAt(series, "40s")).isEqualTo(total);
    rig.expectNoDrops();
  }

  @Test
  void passedSamplesThatWaitedForALostStateAreWritten() {
    var rig = new EngineRig("aggregate=pass");
    rig.engine().begin(SlotSet.ALL, Text.time("55s"));
    rig.engine().fenceLostState(SlotSet.ALL, Text.time("55s"));

    rig.playWithoutClosing(
        """
        clock | sent | stamp | gauge
        56s   | 35s  | 35s   | 1
        56s   | 45s  | 45s   | 2
        """);
    rig.runUntil("71s");

    rig.expectNoDrops();
    rig.expectOutput("x | 35s=1 45s=2");
  }

  @Test
  void noRollupIsStampedWhileALostStateMayHaveWritten() {
    var rig = new EngineRig();
    rig.engine().begin(SlotSet.ALL, Text.time("1s"));
    rig.engine().fenceLostState(SlotSet.ALL, Text.time("25s"));

    rig.play("clock | delta \n 5s | 2");
    rig.runUntil("41s");

    rig.expectOutput("x | 30s=0 40s=2");
  }

  /** That release stops for good at a record that it does not know, but reads no further. */
  @Test
  void aHandoverHasItsFencesAfterAllThatTheFirstReleaseReads() {
    Engine engine = new EngineRig().engine();
    engine.begin(SlotSet.ALL, Text.time("1s"));
    byte[] plain = EngineRig.save(engine, SlotSet.ALL, true);
    engine.fenceLostState(SlotSet.ALL, Text.time("1s"));
    byte[] fenced = EngineRig.save(engine, SlotSet.ALL, true);
    Engine receiver = new EngineRig().engine();
    EngineRig.load(receiver, fenced);

    // Past the magic number, the version and the length of the only block.
    int records = 3 * Integer.BYTES;
    assertThat(fenced.length).isGreaterThan(plain.length);
    assertThat(Arrays.copyOfRange(fenced, records, plain.length))
        .isEqualTo(Arrays.copyOfRange(plain, records, plain.length));
    assertThat(EngineRig.save(receiver, SlotSet.ALL, true)).isEqualTo(fenced);
  }

  private static EngineRig takenAt(String time, String rule) {
    var rig = new EngineRig(rule);
    rig.engine().begin(SlotSet.ALL, Text.time("22s"));
    rig.engine().fence(SlotSet.ALL, Text.time("18s"), Text.time(time));
    return rig;
  }
}
