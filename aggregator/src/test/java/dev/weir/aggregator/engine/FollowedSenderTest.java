package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.drop.DropReason;
import dev.weir.common.ring.SlotSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FollowedSenderTest {
  /** An old counter's first point arrives at 10m; the sender was heard at the times given. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          heard for stale_after             | 9.5m        | -9h  | 1000 | 1000
          heard now and then for long       | 1m 4m 7m    | -9h  | 1    | 1
          over first_sample_max             | 9m          | -9h  | 1001 | 0
          not heard for long enough         | 9.6m        | -9h  | 1    | 0
          forgotten after a silence         | 1m 6.9m     | -9h  | 1    | 0
          heard from its birth              | 9.9m        | 9.8m | 1    | 1
          first heard long after its birth  | 9.9m        | 9m   | 1    | 0
          """)
  void aFirstPointCountsOnlyIfItsSenderIsFollowed(
      String name, String heard, String born, int value, double increase) {
    var rig = new EngineRig();

    for (String time : heard.split(" ")) {
      rig.play("clock | sender | born \n" + time + "| pod |" + born);
    }
    rig.play("clock | sender | total \n 10m | pod |" + value + "\n 11m");

    assertThat(rig.increase("x")).isEqualTo(increase);
    assertThat(rig.baselines()).isEqualTo(increase == 0 ? 1 : 0);
  }

  @Test
  void aSenderBornBeforeTheRulesLoadedIsNotFollowedAtOnce() {
    var rig = new EngineRig("loaded=99s");

    rig.play("clock | sender | born | total \n 100s | pod | 98s | 1 \n 3m");

    assertThat(rig.increase("x")).isZero();
  }

  @Test
  void aSeriesWithAnyRowIsNotNew() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | sender | start | total
        1s    | pod    | -2h   | 500
        60s   | pod    | -1h   | 300
        2m
        """);

    assertThat(rig.increase("x")).isZero();
  }

  @Test
  void hintsDeliveredTogetherAreTimedByWhenTheyWereSent() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | sent | sender | series | total
        5m    | 1m   | pod    | early  | 1
        5m    | 2m   | pod    | later  | 1
        5m    | 9m   | other  | early  | 1
        5m    | 10m  | other  | ahead  | 1
        6m
        """);

    assertThat(Stream.of("early", "later", "ahead").map(rig::increase))
        .containsExactly(0.0, 1.0, 0.0);
  }

  @Test
  void aSlotThatJustBeganFollowsOnlySendersYoungerThanItself() {
    var rig = new EngineRig();
    rig.play("clock | sender \n 1s | old \n 1m | old");

    rig.engine().begin(SlotSet.ALL, Text.time("1m"));
    rig.play(
        """
        clock | sender | born | series | total
        70s   | old    |      | early  | 1
        70s   | new    | 65s  | young  | 1
        90s   | old    |      | later  | 1
        2m
        """);

    assertThat(Stream.of("early", "young", "later").map(rig::increase))
        .containsExactly(0.0, 1.0, 1.0);
  }

  @Test
  void pastTheLimitNewSeriesAreRefusedAndFollowingStartsAfresh() {
    var rig = new EngineRig("limit=2");

    rig.play(
        """
        clock | sender | series   | total | gauge
        1s    | pod
        40s   | pod    | x{pod=a} | 1
        60s   | pod    | x{pod=b} | 10
        70s   | pod    | x{pod=c} | 100
        70s   | pod    | y        |       | 1
        70s   | pod    | x{pod=b} | 20
        75s   | pod    | x{pod=c} | 200
        2m
        """);

    assertThat(rig.increase("x")).isEqualTo(21);
    rig.expectDrops(DropReason.INPUT_SERIES_LIMIT, 2);
  }
}
