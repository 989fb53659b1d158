package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.Cases;
import dev.weir.aggregator.engine.rig.EngineRig;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The failover time is 10s. Each point is its clock, its replica and its value. */
class ReplicaTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a pair counts once                  | 1s a 100; 1.5s b 101; 2s a 110; 2.5s b 111; 3s a 130; 3.5s b 131 | 30
          one alone counts as any other       | 1s b 100; 2s b 110 | 10
          a standby waits for the failover    | 1s a 100; 1.5s b 103; 2s a 110; 3s b 120; 11s b 200 | 10
          one that agrees adds the difference | 1s a 100; 1.5s b 103; 2s a 110; 3s b 120; 11s b 200; 13s b 220 | 120
          one that does not is a baseline     | 1s a 100; 1.5s b 9003; 2s a 110; 3s b 9020; 11s b 9100; 13s b 9120; 14s b 9125 | 15
          so is one never compared            | 1s a 100; 2s a 110; 3s b 120; 11s b 200; 13s b 220; 14s b 225 | 15
          and one that was reset since        | 1s a 100; 1.5s b 103; 2s a 110; 3s b 5; 11s b 200; 13s b 220; 14s b 225 | 15
          a new name after a long silence     | 1s a 100; 2s a 110; 25s c 300; 26s c 304 | 14
          the former one returns as a standby | 1s a 100; 1.5s b 103; 2s a 110; 13s b 220; 14s a 230; 15s b 240 | 140
          both were away                      | 1s a 100; 1.5s b 9003; 2s a 110; 25s b 9200; 26s a 310 | 210
          a slow series waits two intervals   | 1s a 100; 5s b 9000; 13s a 110; 17s b 9010; 29s b 9020; 30s a 125 | 25
          """)
  void aCounterFollowsOneReplica(String name, String points, double increase) {
    var rig = new EngineRig();

    rig.play(table("total", points));
    rig.runUntil("2m");

    assertThat(rig.increase("x")).isEqualTo(increase);
    rig.expectNoDrops();
  }

  /** Each point is its clock, its replica, its stamp and its value. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          its backlog is not counted again | 1s a 1s 10; 2s b 2s 20; 3s a 3s 30; 20s a 20s 200; 200s b 5s 50; 200s b 10s 100; 201s b 15s 150; 201s b 25s 250 | 240
          its clock is an hour behind      | 1s a 1s 10; 3s a 3s 30; 110s b -3490s 900; 115s b -3485s 950; 120s b -3480s 957 | 27
          """)
  void aStandbyIsBehindTheOneThatFellSilent(String name, String points, double increase) {
    var rig = new EngineRig();

    rig.play(table("stamp | total", points));
    rig.runUntil("5m");

    assertThat(rig.increase("x")).isEqualTo(increase);
  }

  @ParameterizedTest
  @CsvSource({"a, b", "b, a"})
  void replicasAgreeWhicheverIsSeveralPointsBehind(String prompt, String slow) {
    var rig = new EngineRig();
    var rows = new StringBuilder("clock | series | stamp | total\n1s | x{replica=a} | 1s | 1010\n");
    for (int second = 2; second < 40; second++) {
      for (String replica : List.of(prompt, slow)) {
        double stamp = second - (replica.equals(slow) ? 5 : 0) + (replica.equals("b") ? 0.5 : 0);
        if (stamp > 1 && (replica.equals("b") || second < 20)) {
          rows.append(
              "%ss | x{replica=%s} | %ss | %s\n"
                  .formatted(second + 1, replica, stamp, 1000 + 10 * stamp));
        }
      }
    }

    rig.play(rows.toString());
    rig.runUntil("2m");

    assertThat(rig.increase("x")).isEqualTo(slow.equals("b") ? 335 : 385);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          it agrees   | 1s a 1:10 inf:10; 1.5s b 1:11 inf:10; 2s a 1:12 inf:11; 13s b 1:20 inf:15 | 15
          it does not | 1s a 1:10 inf:10; 1.5s b 1:91 inf:10; 2s a 1:12 inf:11; 3s b 1:92 inf:10; 13s b 1:95 inf:10; 14s b 1:96 inf:10 | 4
          """)
  void aHistogramFollowsOneReplica(String name, String points, double increase) {
    var rig = new EngineRig();

    rig.play(table("buckets", points));
    rig.runUntil("2m");

    assertThat(rig.increase("x_count")).isEqualTo(increase);
  }

  @Test
  void theSeriesOfAHistogramAllFollowTheSameReplica() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | labels    | stamp | parts
        1s    | replica=a | 1s    | 1:10 +Inf:20 sum:50 count:20
        2s    | replica=b | 2s    | 1:11 +Inf:22 sum:55 count:22
        3s    | replica=a | 3s    | 1:12
        3s    | replica=b | 3s    | +Inf:24 sum:60 count:24
        3.5s  | replica=b | 3s    | 1:12
        3.5s  | replica=a | 3s    | +Inf:24 sum:60 count:24
        15s   | replica=b | 15s   | 1:19 +Inf:40 sum:99 count:40
        """);
    rig.runUntil("21s");

    rig.expectOutput(
        """
        x_bucket{le=1}    | 10s=0 20s=9
        x_bucket{le=+Inf} | 10s=0 20s=20
        x_count           | 10s=0 20s=20
        x_sum             | 10s=0 20s=49
        """);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a pair counts once           | 1s a 7; 2s b 7; 11s a 8; 12s b 8 | 10s=7 20s=8
          the other takes its place    | 1s a 7; 2s b 7; 3s a 7; 4s b 7; 14s b 9 | 10s=7 20s=9
          at once after a marker       | 1s a 7; 2s b 7; 11s a stale; 12s b 9 | 10s=7 20s=9
          a second marker ends nothing | 1s a 7; 2s b 7; 11s a 8; 12s b stale | 10s=7 20s=8
          both end it                  | 1s a 7; 2s b 7; 11s a stale; 12s b stale | 10s=7 20s=stale
          """)
  void aGaugeShowsOneReplica(String name, String points, String written) {
    var rig = new EngineRig();

    rig.play(table("gauge", points));
    rig.runUntil("21s");

    rig.expectOutput("x | " + written);
  }

  @Test
  void aSlowGaugeChangesOverBeforeItsValueLapses() {
    var rig = new EngineRig();

    rig.play(table("gauge", "9s a 7; 15s b 9; 19s a 7; 25s b 9; 35s b 9; 45s b 9"));
    rig.runUntil("51s");

    rig.expectOutput("x | 10s=7 20s=7 30s=7 40s=9 50s=9");
  }

  @Test
  void replicasAreOneSeriesToCount() {
    var rig = new EngineRig("aggregate=count zero=off");

    rig.play(table("total", "1s a 5; 2s a 5; 3s b 5; 11s a 5; 11.5s a 5; 12s b 5; 22s b 5"));
    rig.runUntil("31s");

    rig.expectOutput("x | 10s=1 20s=2 30s=3");
  }

  @Test
  void aPassedSeriesHasOneReplicasSamples() {
    var rig = new EngineRig("aggregate=pass");

    rig.play(table("gauge", "1s a 1; 1.5s b 2; 2s a 3; 2.5s b 4; 13s b 5"));
    rig.runUntil("21s");

    rig.expectOutput("x | 1s=1 2s=3 13s=5");
    rig.expectNoDrops();
  }

  private static String table(String column, String points) {
    return Cases.table(
        "clock | series | " + column, points.replaceAll(" ([a-c]) ", " x{replica=$1} "));
  }
}
