package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.Cases;
import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.limits.SeriesLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Classic histograms whose series arrive apart. Parts wait 5s for each other. */
class HistogramPartsTest {
  /** Each row is its clock, its stamp and the parts. The totals are of le=1, +Inf and the sum. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          it grows                           | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 2s 1:4 +Inf:9 sum:30 count:9 | 1 5 21
          in any order                       | 1s 1s count:4 sum:9 +Inf:4 1:3; 2s 2s count:9 1:4 sum:30 +Inf:9 | 1 5 21
          it resets as one                   | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 2s 1:1 +Inf:5 sum:20 count:5 | 1 5 20
          when one bucket alone shows it     | 1s 1s 1:1 +Inf:10 sum:9 count:10; 2s 2s 1:10 +Inf:12 sum:20 count:12 | 10 12 20
          or only the sum                    | 1s 1s 1:3 +Inf:4 sum:90 count:4; 2s 2s 1:3 +Inf:5 sum:20 count:5 | 3 5 20
          its sum may fall                   | 1s 1s 1:3 +Inf:4 sum:900 count:4; 2s 2s 1:4 +Inf:5 sum:898 count:5 | 1 1 -2
          and be negative                    | 1s 1s 1:3 +Inf:4 sum:1 count:4; 2s 2s 1:4 +Inf:5 sum:-8 count:5 | 1 1 -9
          it dips as one                     | 1s 1s 1:3 +Inf:900 sum:9 count:900; 2s 2s 1:2 +Inf:899 sum:8 count:899; 3s 3s 1:4 +Inf:905 sum:19 count:905 | 1 5 10
          a race between buckets is no reset | 1s 1s 1:5000 +Inf:9000 sum:9 count:9000; 2s 2s 1:5001 +Inf:9000 sum:9 count:9000; 3s 3s 1:5001 +Inf:9001 sum:10 count:9001 | 1 1 1
          it is torn across a window         | 1s 1s 1:0 +Inf:0 sum:0 count:0; 19s 19s 1:5; 23s 19s +Inf:5 sum:5 count:5 | 5 5 5
          for longer than the wait           | 1s 1s 1:0 +Inf:0 sum:0 count:0; 12s 12s 1:5; 25s 12s +Inf:7 sum:5 count:7 | 5 7 5
          a part is missing                  | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 2s +Inf:9 count:9; 25s 25s 1:8 +Inf:9 sum:30 count:9 | 5 5 21
          the count stands for +Inf          | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 2s 1:4 sum:30 count:9 | 1 5 21
          one shard is reports ahead         | 3s 1s 1:1; 3s 2s 1:3; 3s 3s 1:6; 4s 1s +Inf:2 sum:2 count:2; 4s 2s +Inf:4 sum:4 count:4; 4s 3s +Inf:9 sum:9 count:9 | 5 7 7
          a straggler from before a reset    | 1s 1s 1:50 +Inf:90 sum:90 count:90; 3s 3s 1:2; 15s 2s +Inf:95 sum:95 count:95; 15s 3s +Inf:4 sum:4 count:4 | 2 4 4
          a whole series from before a reset | 3s 1s +Inf:500 sum:500 count:500; 3s 2s +Inf:4 sum:4 count:4; 3s 3s +Inf:9 sum:9 count:9; 4s 1s 1:400; 4s 2s 1:1; 4s 3s 1:2; 5s 5s 1:3 +Inf:10 sum:10 count:10 | 2 10 10
          the sum of a large count falls far | 1s 1s 1:9000 +Inf:9000 sum:50 count:9000; 2s 2s 1:9010 +Inf:9010 sum:20 count:9010 | 10 10 -30
          before the count shows why         | 1s 1s 1:9000 +Inf:9000 sum:50 count:9000; 2s 2s 1:9000 +Inf:9000 sum:20 count:9000; 3s 3s 1:9001 +Inf:9001 sum:20 count:9001 | 1 1 -30
          it dips after a torn report        | 1s 1s 1:100 +Inf:900 sum:9 count:900; 3s 2s +Inf:920 sum:12 count:920; 3s 3s 1:105 +Inf:919 sum:11 count:919; 4s 4s 1:109 +Inf:930 sum:19 count:930 | 9 30 10
          it resets after its clock fell back | 1s 1s 1:100 +Inf:900 sum:9 count:900; 3s 3s 1:101 +Inf:901 sum:10 count:901; 4s 2s 1:102 +Inf:902 sum:11 count:902; 5s 5s 1:1 +Inf:4 sum:1 count:4 | 3 6 3
          the sum is first to show a reset   | 1s 1s 1:50 +Inf:90 sum:90 count:90; 3s 2s sum:2; 3s 3s sum:4; 15s 2s 1:1 +Inf:2 count:2; 15s 3s 1:2 +Inf:4 count:4; 16s 16s 1:3 +Inf:5 sum:5 count:5 | 3 5 5
          it is resent                       | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 2s 1:4 +Inf:9 sum:30 count:9; 3s 1s 1:3 +Inf:4 sum:9 count:4; 3s 2s 1:4 | 1 5 21
          one report is hours ahead          | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 3h 1:3 +Inf:5 sum:12 count:5; 3s 3s 1:3 +Inf:9 sum:30 count:9; 4s 3h 1:3 +Inf:5 sum:12 count:5; 5s 5s 1:4 +Inf:10 sum:31 count:10 | 1 6 22
          a bound is respelt                 | 1s 1s 1:3 +Inf:4 sum:9 count:4; 2s 2s 1.0:3 +Inf:4 sum:9 count:4; 12s 12s 1.0:8 +Inf:9 sum:30 count:9 | 5 5 21
          """)
  void everyWindowIsValidAndTheTotalsAreRight(String name, String rows, String totals) {
    var rig = new EngineRig();

    rig.play(Cases.table("clock | stamp | parts", rows));
    rig.runUntil("31s");

    assertThat(
            Stream.of("x_bucket{le=1}", "x_bucket{le=+Inf}", "x_sum")
                .map(series -> rig.valueAt(series, "30s"))
                .collect(Collectors.joining(" ")))
        .isEqualTo(totals);
    assertThat(rig.store.values()).hasSize(4);
    assertValid(rig);
    rig.expectNoDrops();
  }

  @Test
  void differingBoundsMergeAndKeepTheFirstSpelling() {
    var rig = new EngineRig("first=count");

    rig.play(
        """
        clock | labels | parts
        1s    | pod=a  | 1:9 +Inf:9 sum:1 count:9
        2s    | pod=b  | 1.0:0 2e0:1 +Inf:1 sum:1 count:1
        """);
    rig.runUntil("21s");

    rig.expectOutput(
        """
        x_bucket{le=1}    | 10s=0 20s=9
        x_bucket{le=2e0}  | 10s=0 20s=10
        x_bucket{le=+Inf} | 10s=0 20s=10
        x_count           | 10s=0 20s=10
        x_sum             | 10s=0 20s=2
        """);
  }

  @Test
  void aBoundThatJoinsLaterGetsASampleInTheWindowBefore() {
    var rig = new EngineRig("first=count");

    rig.play(
        """
        clock | labels | parts
        1s    | pod=a  | 1:100 +Inf:111 sum:1 count:111
        22s   | pod=b  | 0.5:0 2:1 +Inf:1 sum:1 count:1
        """);
    rig.runUntil("31s");

    rig.expectOutput(
        """
        x_bucket{le=0.5}  | 20s=0 30s=0
        x_bucket{le=1}    | 10s=0 20s=100 30s=100
        x_bucket{le=2}    | 20s=100 30s=101
        x_bucket{le=+Inf} | 10s=0 20s=111 30s=112
        x_count           | 10s=0 20s=111 30s=112
        x_sum             | 10s=0 20s=1 30s=2
        """);
  }

  @Test
  void someOfThePartsAloneGoOnWorking() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | labels | parts
        1s    | pod=a  | 1:3 5:4
        2s    | pod=a  | 1:4 5:9
        3s    | job=b  | count:10
        4s    | job=b  | count:13
        """);
    rig.runUntil("21s");

    rig.expectOutput(
        """
        x_bucket{le=1} | 10s=0 20s=1
        x_bucket{le=5} | 10s=0 20s=5
        x_count{job=b} | 10s=0 20s=3
        """);
  }

  @Test
  void partsMayComeByTurnsThroughARouterThatSaysNothingOfThem() {
    var rig = new EngineRig();

    rig.play(
        """
        clock | series                  | total | parts
        1s    | x_bucket{le=1,pod=a}    | 10    |
        1s    | x_bucket{le=2,pod=a}    | 20    |
        1s    | x_bucket{le=+Inf,pod=a} | 30    |
        2s    | x_bucket{le=2,pod=a}    | 22    | 1:11 +Inf:33
        12s   | x_bucket{le=1,pod=a}    | 12    | 2:24 +Inf:36
        22s   |                         |       | 1:13 2:26 +Inf:39
        """);
    rig.runUntil("31s");

    assertThat(Stream.of("1", "2", "+Inf").map(le -> rig.valueAt("x_bucket{le=" + le + "}", "30s")))
        .containsExactly("3", "6", "9");
  }

  @Test
  void partsPastALimitStillAddUp() {
    var rig = new EngineRig("first=count");
    rig.limit(new SeriesLimits(1, Long.MAX_VALUE, List.of(), List.of(), Long.MAX_VALUE));

    rig.play(
        """
        clock | labels | parts
        1s    | job=a  | 1:1 +Inf:2 sum:3 count:2
        2s    | job=b  | 1:4 +Inf:5 sum:6 count:5
        """);
    rig.runUntil("21s");

    assertThat(rig.increase("x_count{job=a}")).isEqualTo(2);
    assertThat(rig.increase("x_bucket{le=+Inf,weir_overflow=true}")).isEqualTo(5);
  }

  /** Senders with their own bounds restart now and then, and shards deliver their series apart. */
  @Property(tries = 10, seed = "11")
  void shardedSendersAddUpToAValidHistogram(@ForAll long seed) {
    var random = new Random(seed);
    var rig = new EngineRig("first=count");
    var rows = new TreeMap<Integer, List<String>>();
    long observed = 0;
    for (int pod = 0; pod < 3; pod++) {
      List<String> names =
          List.of(pod == 0 ? "1" : "1.0", pod == 1 ? "2" : "5", "+Inf", "sum", "count");
      int[] lagMillis = random.ints(names.size(), 0, 4000).toArray();
      long[] totals = new long[3];
      for (int at = 1000 + 15_000 * pod; at < 90_000; at += 3000) {
        if (totals[2] > 50 && random.nextInt(8) == 0) {
          Arrays.fill(totals, 0);
        }
        for (int n = random.nextInt(10); n > 0; n--, observed++) {
          for (int bucket = random.nextInt(3); bucket < 3; bucket++) {
            totals[bucket]++;
          }
        }
        for (int part = 0; part < names.size(); part++) {
          rows.computeIfAbsent(at + lagMillis[part], clock -> new ArrayList<>())
              .add(
                  "pod=p%d | %ss | %s:%d"
                      .formatted(pod, at / 1000, names.get(part), totals[Math.min(part, 2)]));
        }
      }
    }

    rig.play(tableOf(rows));
    rig.runUntil("111s");

    assertThat(rig.increase("x_count")).isEqualTo(observed);
    assertThat(rig.increase("x_sum")).isEqualTo(observed);
    assertValid(rig);
  }

  /** Two servers scrape at almost the same time, and nothing tells their series apart. */
  @Property(tries = 10, seed = "11")
  void aShardedPairWithoutItsLabelMakesNoSpike(@ForAll long seed) {
    var random = new Random(seed);
    var rig = new EngineRig();
    List<String> names = List.of("1", "2", "+Inf", "sum", "count");
    int[] lagMillis = random.ints(2L * names.size(), 0, 8000).toArray();
    var rows = new TreeMap<Integer, List<String>>();
    long[] totals = {10_000, 20_000, 30_000};
    long observed = 0;
    long allowance = 0;
    for (int at = 1000; at < 30_000; at += 3000) {
      int first = random.nextInt(2);
      for (int server : new int[] {first, 1 - first}) {
        for (int n = random.nextInt(40); n > 0; n--, observed++) {
          for (int bucket = random.nextInt(3); bucket < 3; bucket++) {
            totals[bucket]++;
          }
        }
        allowance = at == 1000 ? observed : allowance;
        for (int part = 0; part < names.size(); part++) {
          rows.computeIfAbsent(
                  at + 100 + lagMillis[server * names.size() + part], clock -> new ArrayList<>())
              .add(
                  "pod=a | %ss | %s:%d"
                      .formatted(
                          (at + 10 * server) / 1000.0, names.get(part), totals[Math.min(part, 2)]));
        }
      }
    }

    rig.play(tableOf(rows));
    rig.runUntil("61s");

    assertThat(rig.increase("x_count")).isBetween(observed / 2.0 - allowance, (double) observed);
    assertThat(rig.increase("x_bucket{le=1}")).isLessThanOrEqualTo(observed);
  }

  /** Each shard sends its backlog in one go, and the sender restarted meanwhile. */
  @Property(tries = 10, seed = "11")
  void aBacklogInAnyOrderOfSeriesInventsNothing(@ForAll long seed) {
    var random = new Random(seed);
    var rig = new EngineRig();
    List<String> names = List.of("1", "2", "+Inf", "sum", "count");
    int[] backMillis = random.ints(names.size(), 10_000, 22_000).toArray();
    int promptMillis = 1000 * random.nextInt(3);
    int resetMillis = 1000 * random.nextInt(2, 20);
    var rows = new TreeMap<Integer, List<String>>();
    long[] totals = {10_000, 20_000, 30_000};
    long observed = 0;
    for (int at = 1000; at < 30_000; at += 1000) {
      if (at == resetMillis) {
        Arrays.fill(totals, 0);
      }
      for (int n = random.nextInt(10); n > 0; n--, observed++) {
        for (int bucket = random.nextInt(3); bucket < 3; bucket++) {
          totals[bucket]++;
        }
      }
      for (int part = 0; part < names.size(); part++) {
        rows.computeIfAbsent(
                at <= promptMillis ? at : Math.max(at, backMillis[part]),
                clock -> new ArrayList<>())
            .add(
                "pod=a | %ss | %s:%d"
                    .formatted(at / 1000, names.get(part), totals[Math.min(part, 2)]));
      }
    }

    rig.play(tableOf(rows));
    rig.runUntil("51s");

    assertThat(rig.increase("x_count")).isBetween(1.0, (double) observed);
    assertThat(rig.increase("x_sum")).isBetween(1.0, (double) observed);
    assertThat(rig.increase("x_bucket{le=1}")).isLessThanOrEqualTo(observed);
  }

  private static String tableOf(TreeMap<Integer, List<String>> rowsByClock) {
    var table = new StringBuilder("clock | labels | stamp | parts\n");
    rowsByClock.forEach(
        (clock, due) -> due.forEach(row -> table.append(clock / 1000.0 + "s | " + row + "\n")));
    return table.toString();
  }

  private static void assertValid(EngineRig rig) {
    var windows = new TreeMap<Long, TreeMap<Double, Double>>();
    rig.store
        .values()
        .forEach(
            (series, samples) -> {
              if (series.startsWith("x_bucket")) {
                double bound =
                    Double.parseDouble(series.replaceAll(".*le=|}", "").replace("Inf", "Infinity"));
                samples.forEach(
                    (time, value) ->
                        windows
                            .computeIfAbsent(time, t -> new TreeMap<>())
                            .put(bound, Double.valueOf(value)));
              }
            });
    assertThat(windows).isNotEmpty();
    windows.forEach(
        (time, buckets) -> {
          assertThat(List.copyOf(buckets.values())).as("at %d", time).isSorted();
          assertThat(buckets.get(Double.POSITIVE_INFINITY))
              .isEqualTo(Double.valueOf(rig.store.values().get("x_count").get(time)));
        });
  }
}
