package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.Cases;
import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.warning.internal.WarningKind;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UntidyCounterTest {
  /** Each point is its clock, start, stamp and value. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a dip adds nothing                 | 1s - 1s 1000000; 2s - 2s 1000105; 3s - 3s 1000104; 4s - 4s 1000200 | 200
          growth counts from the highest     | 1s - 1s 800; 2s - 2s 750; 3s - 3s 790; 4s - 4s 810 | 10
          a fall by an eighth is a reset     | 1s - 1s 800; 2s - 2s 700 | 700
          so is any with a new start         | 2s 1s 2s 800; 4s 3s 4s 799 | 1599
          one point hours ahead              | 2s 1s 2s 20; 3s 1s 3h 30; 4s 1s 4s 40; 5s 1s 5s 110 | 110
          the same without a start           | 2s - 2s 20; 3s - 3h 30; 4s - 4s 40; 5s - 5s 110 | 90
          resent, it is no reset             | 2s - 2s 20; 3s - 3h 30; 4s - 4s 80; 5s - 3h 30; 6s - 6s 110 | 90
          a reset after it counts            | 2s - 2s 20; 3s - 3h 30; 6s - 6s 5; 7s - 7s 8 | 18
          a point from before it does not    | 2s - 2s 20; 3s - 3h 30; 4s - 2s 20; 5s - 5s 40 | 20
          a clock ahead is corrected         | 2s 5s 6s 10; 3s 5s 7s 30; 4s 5s 4s 40; 6s 5s 6s 60; 9s 5s 9s 180 | 180
          before the first report            | 2s 9s 2s 10; 3s 9s 3s 30; 10s 9s 10s 100 | 90
          a clock that stays ahead can reset | 2s - 1h 500; 3s - 3601s 510; 4s - 3602s 7 | 17
          and resends nothing new            | 2s - 1h 500; 3s - 3601s 510; 4s - 3602s 7; 5s - 3601s 510 | 17
          a restart with a wrong clock       | 2s - 2s 500; 3s - 1h 7; 40s - 3637s 9; 41s - 3638s 10 | 10
          a retry spans a reset              | 2.5s - 2.4s 90000; 3.5s - 3.4s 3; 3.6s - 2.4s 90000; 5s - 5s 8 | 8
          from a clock 20s ahead             | 2s - 22s 90000; 17s - 37s 3; 18s - 22s 90000; 32s - 52s 8 | 8
          from one 90s ahead                 | 2s - 92s 90000; 62s - 152s 3; 63s - 92s 90000; 64s - 154s 8 | 8
          a young counter's clock is put right | 2s - 42s 10; 3s - 43s 30; 4s - 4s 60; 5s - 5s 180 | 170
          a clock falls behind               | 5s 1s 5s 10; 6s 1s -1h 20; 7s 1s -3599s 35 | 35
          one behind is corrected            | 5s -2h -1h 10; 6s -2h -3599s 20; 7s -2h 7s 35 | 25
          """)
  void eachPointAddsWhatWasCounted(String name, String points, double increase) {
    var rig = new EngineRig();

    rig.play(Cases.table("clock | start | stamp | total", points));
    rig.runUntil("5m");

    assertThat(rig.increase("x")).isEqualTo(increase);
    rig.expectNoDrops();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          every bucket dips or stays        | 1s 1s 1:100 inf:900; 2s 2s 1:103 inf:905; 3s 3s 1:102 inf:905; 4s 4s 1:104 inf:906 | 10
          a bucket rises as the count falls | 1s 1s 1:100 inf:900; 2s 2s 1:101 inf:890 | 991
          the sum falls a little            | 1s 1s 1:3 inf:1 sum=900; 2s 2s 1:4 inf:1 sum=898 | 1
          a lot, as a large count goes on   | 1s 1s 1:9000 inf:1 sum=50; 2s 2s 1:9010 inf:1 sum=20 | 10
          before that count shows why       | 1s 1s 1:9000 inf:1 sum=50; 2s 2s 1:9000 inf:1 sum=20; 3s 3s 1:9001 inf:1 sum=20 | 1
          one point is hours ahead          | 1s 1s 1:1 inf:1; 2s 3h 1:2 inf:1; 3s 3s 1:5 inf:1; 4s 3h 1:2 inf:1; 5s 5s 1:6 inf:2 | 6
          """)
  void aHistogramIsJudgedAsOne(String name, String points, double increase) {
    var rig = new EngineRig();

    rig.play(Cases.table("clock | stamp | buckets", points));
    rig.runUntil("1m");

    assertThat(rig.increase("x_count")).isEqualTo(increase);
  }

  @Test
  void anExponentialHistogramDips() {
    var rig = new EngineRig("aggregate=sum");

    rig.play(
        """
        clock | exponential
        1s    | scale=0 sum=1000 1:100 2:100
        2s    | scale=0 sum=1020 1:102 2:102
        3s    | scale=0 sum=1015 1:102 2:101
        4s    | scale=0 sum=1030 1:103 2:103
        """);
    rig.runUntil("21s");

    assertThat(rig.valueAt("x", "20s")).isEqualTo("[scale=0 sum=30 1:3 2:3]");
    assertThat(rig.warnings(WarningKind.DIP)).isEqualTo(1);
  }

  @Test
  void aGaugeFollowsAClockThatIsCorrected() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | stamp | gauge
        2s    | 25s   | 5
        4s    | 4s    | 6
        14s   | 14s   | 7
        """);
    rig.runUntil("21s");

    rig.expectOutput("x | 10s=6 20s=7");
  }

  @Test
  void incrementsPastMaxLatenessAddNothingAndAreCounted() {
    var rig = new EngineRig("lateness=5s");

    rig.play(
        """
        clock | series | start | stamp | total | delta
        2s    | x      | 1s    | 2s    | 10    |
        20s   | x      | 1s    | 10s   | 70    |
        20s   | x      | 1s    | 19s   | 75    |
        20s   | y      |       | 10s   |       | 3
        20s   | y      |       | 19s   |       | 4
        """);
    rig.runUntil("1m");

    assertThat(rig.increase("x")).isEqualTo(15);
    assertThat(rig.increase("y")).isEqualTo(4);
    rig.expectDrops(DropReason.TOO_LATE, 2);
  }

  @ParameterizedTest
  @CsvSource({
    "total, 100 20 90 30 80 10, FALLING_COUNTER, 1",
    "total, 100 20 90 95 99 100, FALLING_COUNTER, 0",
    "total, 100 99 101, DIP, 1"
  })
  void valuesThatContradictTheirTypeAreWarnedOf(
      String column, String values, WarningKind kind, long warnings) {
    assertThat(warningsOf(column, "", values).warnings().total(kind)).isEqualTo(warnings);
  }

  @ParameterizedTest
  @CsvSource({"guessed=yes, true", "'', false", "guessed=yes aggregate=max, false"})
  void aSummedGaugeThatOnlyRisesIsWarnedOfIfItsTypeWasGuessed(String rule, boolean warned) {
    String values =
        IntStream.range(0, 40).mapToObj(String::valueOf).collect(Collectors.joining(" "));

    assertThat(warningsOf("gauge", rule, values).warnings().total(WarningKind.RISING_GAUGE) > 0)
        .isEqualTo(warned);
  }

  /** Without the rig's restarts, since what decides a warning is not saved. */
  private static Drops warningsOf(String column, String rule, String values) {
    var drops = new Drops(() -> Text.EPOCH_MILLIS);
    try (var engine = new ShardedEngine(EngineRig.options(1, 1000), new MemoryColdStore(), drops)) {
      engine.begin(SlotSet.ALL, Text.EPOCH_MILLIS);
      long now = Text.EPOCH_MILLIS;
      for (String value : values.split(" ")) {
        now += 100;
        engine.fold(new Shares().of(Map.of(column, value), rule, now), 0, SlotSet.ALL, now);
      }
    }
    return drops;
  }
}
