package dev.weir.aggregator.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.common.drop.DropReason;
import dev.weir.common.limits.SeriesLimits;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryBoundTest {
  private static EngineRig rig(String rule, long memoryBytes) {
    var rig = new EngineRig(rule);
    limit(rig, memoryBytes);
    return rig;
  }

  private static void limit(EngineRig rig, long memoryBytes) {
    long any = SeriesLimits.UNLIMITED;
    rig.limit(new SeriesLimits(any, any, List.of(), List.of(), memoryBytes));
  }

  private static String upTo(int last) {
    return join(last, n -> n + " ").strip();
  }

  private static String join(int last, IntFunction<String> text) {
    return IntStream.rangeClosed(1, last).mapToObj(text).collect(joining());
  }

  private static long memory(EngineRig rig) {
    return rig.engine().limitReport().memoryBytes();
  }

  @ParameterizedTest
  @CsvSource({"member, ''", "timer, aggregate=p95"})
  void setsAndPercentilesAreChargedForWhatTheyHold(String column, String rule) {
    var rig = rig(rule, 100_000);
    String values = upTo(125);
    for (int user = 0; user < 20; user++) {
      rig.play("clock | series | %s\n1s | x{user=%d} | %s".formatted(column, user, values));
    }
    rig.runUntil("11s");
    assertThat(rig.store.lines()).containsKey("x{weir_overflow=true}").hasSizeBetween(5, 10);
  }

  @Test
  void floodThatFillsMemoryLeavesRoomForOtherTenantsAndMetrics() {
    var rig = rig("", 30_000);
    var flood = new StringBuilder("clock | tenant | series | start | total\n");
    for (int user = 0; user < 100; user++) {
      flood.append("2s | loud | x{user=%d} | 1s | 1\n".formatted(user));
    }
    rig.play(flood.toString());
    assertThat(rig.dropped()).containsOnlyKeys(DropReason.INPUT_SERIES_LIMIT);
    rig.play(
        """
        clock | tenant | series | sender | born | total
        3s    | quiet  | x      | p      | 1s   | 5
        3s    | loud   | y      | p      | 1s   | 0
        4s    | loud   | y      | p      | 1s   | 3
        21s   |        |        |        |      |
        """);
    assertThat(rig.increase("quiet/x")).isEqualTo(5);
    assertThat(rig.increase("loud/y")).isEqualTo(3);
    assertThat(rig.engine().limitReport().memoryBytes()).isBetween(20_000L, 30_000L);
  }

  @Test
  void floodOfNamesLeavesRoomForMetricsAndTenantsThatHaveManySeries() {
    var rig = rig("zero=off", 100_000);
    var table = new StringBuilder("clock | tenant | series | delta\n");
    for (int n = 0; n < 80; n++) {
      table.append("1s | quiet | x{user=%d} | 1\n".formatted(n));
    }
    table.append("1s | loud | y{user=old} | 1\n");
    for (int n = 0; n < 80; n++) {
      table.append("2s | loud | name%d | 1\n".formatted(n));
    }
    rig.play(table + "3s | quiet | x{user=new} | 2\n3s | loud | y{user=new} | 3\n11s | | |\n");
    assertThat(rig.dropped()).containsOnlyKeys(DropReason.SERIES_LIMIT);
    assertThat(rig.store.lines())
        .containsEntry("quiet/x{user=new}", "10s=2")
        .containsEntry("loud/y{user=new}", "10s=3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "aggregate=pass"})
  void histogramsTakeMemoryByTheirBuckets(String rule) {
    var rig = rig(rule, 200_000);
    String buckets = IntStream.range(0, 500).mapToObj(le -> le + ":1 ").collect(joining());
    var table = new StringBuilder("clock | series | start | buckets\n");
    for (int n = 0; n < 10; n++) {
      table.append("2s | x{user=%d} | 1s | %sinf:1\n".formatted(n, buckets));
    }
    rig.play(table + "11s | | |\n");
    assertThat(rig.store.lines())
        .containsKey("x_count{user=3}")
        .doesNotContainKey("x_count{user=6}");
  }

  @ParameterizedTest
  @CsvSource({"member, ''", "timer, aggregate=p100"})
  void setsAndPercentilesStopGrowingAndLeaveRoomForOthers(String column, String rule) {
    var rig = rig(rule, 100_000);
    String head = "clock | series | " + column + "\n";
    rig.play(head + "1s | x{user=steady} | " + upTo(20));
    rig.play(head + join(20, "1s | x{user=%d} | 1\n"::formatted));
    rig.play(head + join(20, user -> "2s | x{user=%d} | %s\n".formatted(user, upTo(250))));
    assertThat(memory(rig)).isBetween(80_000L, 90_000L);
    var dropped = rig.dropped();
    assertThat(dropped).containsOnlyKeys(DropReason.MEMORY_LIMIT);

    String twice = upTo(20) + " " + upTo(20);
    rig.play(head + "12s | x{user=steady} | %s\n12s | y | %s\n21s".formatted(twice, twice));
    assertThat(rig.dropped()).isEqualTo(dropped);
    assertThat(rig.store.lines())
        .containsEntry("x{user=steady}", "10s=20 20s=20")
        .containsEntry("y", "20s=20");
  }

  @ParameterizedTest
  @CsvSource({
    "new buckets,     ''",
    "buckets,         ''",
    "buckets,         aggregate=pass",
    "exponential,     aggregate=pass",
    "new exponential, aggregate=p50",
    "exponential,     aggregate=p50"
  })
  void histogramsThatStartNarrowAndGetWideStayWithinTheBound(String column, String rule) {
    var rig = rig(rule, 200_000);
    boolean explicit = column.endsWith("buckets");
    String narrow = explicit ? "1:1 inf:1" : "scale=3 1:1";
    String counts = join(150, "%d:1000000000 "::formatted);
    String wide = explicit ? counts + "inf:1" : "scale=3 " + counts;
    String head = "clock | series | start | " + column + "\n";

    // One window has been written, and the third opens while the second has yet to close.
    rig.play(head + join(120, n -> "2s | x{user=%d} | 1s | %s\n".formatted(n, narrow)));
    rig.play(head + join(120, n -> "19s | x{user=%d} | 1s | %s\n".formatted(n, narrow)));
    rig.play(head + join(120, n -> "20.5s | x{user=%d} | 1s | %s\n".formatted(n, wide)));
    assertThat(memory(rig)).isBetween(160_000L, 180_000L);

    rig.runUntil("31s");
    assertThat(memory(rig)).isLessThan(200_000L);
  }

  @Test
  void percentileOfHistogramsTakesWhatNeedsNoMoreRoom() {
    var rig = rig("aggregate=p100", 50_000);
    String head = "clock | series | new exponential\n";
    String usual = "| x{user=steady} | scale=3 " + join(20, "%d:1 "::formatted) + "\n";
    String wide = "scale=3 " + join(150, "%d:1 "::formatted);
    rig.play(head + "1s" + usual + join(10, "1s | x{user=%d} | scale=3 1:1\n"::formatted));
    rig.play(head + join(10, user -> "2s | x{user=%d} | %s\n".formatted(user, wide)));
    var dropped = rig.dropped();
    assertThat(dropped).containsOnlyKeys(DropReason.MEMORY_LIMIT);

    rig.play(head + ("12s" + usual + "13s" + usual));
    assertThat(rig.dropped()).isEqualTo(dropped);
  }

  @Test
  void cumulativeHistogramMakesUpForAPointThatHadNoRoom() {
    var rig = rig("zero=off", 100_000);
    String head = "clock | start | buckets\n";
    rig.play(head + "2s | 1s | 1:1 inf:1");
    limit(rig, 1);
    rig.play(head + "3s | 1s | 1:2 inf:1\n4s | 1s | 1:3 2:1 inf:1");
    limit(rig, 100_000);
    rig.play(head + "12s | 1s | 1:4 2:1 inf:1\n21s");

    rig.expectDrops(DropReason.MEMORY_LIMIT, 1);
    assertThat(rig.store.lines()).containsEntry("x_count", "10s=3 20s=6");
  }

  @Test
  void passedSeriesWithoutRoomStillEndsWithItsMarker() {
    var rig = rig("aggregate=pass", 100_000);
    String head = "clock | stamp | gauge\n";
    rig.play(head + join(9, "1s | 0.%ds | 1\n"::formatted));
    limit(rig, 1);
    rig.play(head + "2s | 1s | 2\n2s | 1.5s | stale\n2s | 2s | stale\n11s");

    rig.expectDrops(DropReason.MEMORY_LIMIT, 2);
    assertThat(rig.store.lines().get("x")).endsWith("0.9s=1 1.5s=stale");
  }

  @Test
  void growthUnderManyNamesLeavesRoomForAnotherTenant() {
    var rig = rig("", 200_000);
    String head = "clock | tenant | series | member\n";
    rig.play(head + join(50, "1s | quiet | x{user=%d} | 1\n"::formatted));
    rig.play(head + join(30, "1s | loud | name%d | 1\n"::formatted));
    rig.play(head + join(30, n -> "2s | loud | name%d | %s\n".formatted(n, upTo(80))));
    var dropped = rig.dropped();
    assertThat(dropped).containsOnlyKeys(DropReason.MEMORY_LIMIT);

    rig.play(
        head
            + "3s | quiet | x{user=1} | %s\n3s | quiet | x{user=new} | 1\n11s".formatted(upTo(12)));
    assertThat(rig.dropped()).isEqualTo(dropped);
    assertThat(rig.store.lines())
        .containsEntry("quiet/x{user=1}", "10s=12")
        .containsEntry("quiet/x{user=new}", "10s=1");
  }

  @Test
  void histogramsWithoutRoomForNewBoundsKeepTheirCountAndSum() {
    var rig = rig("zero=off", 50_000);
    String head = "clock | series | new buckets\n";
    rig.play(head + join(10, "1s | x{user=%d} | 100:1 inf:1 sum=1\n"::formatted));
    String fine = join(200, "%d:1 "::formatted) + "inf:1 sum=2";
    for (String clock : List.of("2s", "12s")) {
      rig.play(head + join(10, user -> "%s | x{user=%d} | %s\n".formatted(clock, user, fine)));
    }
    rig.runUntil("21s");

    rig.expectNoDrops();
    assertThat(rig.store.lines())
        .containsKey("x_bucket{le=7,user=1}")
        .doesNotContainKey("x_bucket{le=7,user=10}")
        .containsEntry("x_bucket{le=100,user=10}", "10s=101 20s=201")
        .containsEntry("x_count{user=10}", "10s=203 20s=404")
        .containsEntry("x_sum{user=10}", "10s=3 20s=5");
  }

  @Test
  void backlogOfPassedSamplesIsBoundedAndItsMemoryComesBack() {
    var rig = rig("aggregate=pass", 10_000);
    String head = "clock | series | stamp | gauge\n";
    rig.play(head + "1s | x{user=calm} | 1s | 1");
    rig.play(head + join(200, "2s | x{user=late} | 1.%03ds | 1\n"::formatted));
    assertThat(memory(rig)).isBetween(8_000L, 9_000L);
    var dropped = rig.dropped();
    assertThat(dropped).containsOnlyKeys(DropReason.MEMORY_LIMIT);

    rig.play(head + "3s | x{user=calm} | 3s | 2\n11s");
    assertThat(rig.dropped()).isEqualTo(dropped);
    assertThat(rig.store.lines()).containsEntry("x{user=calm}", "1s=1 3s=2");
    assertThat(rig.store.values().get("x{user=late}"))
        .hasSize(200 - dropped.get(DropReason.MEMORY_LIMIT).intValue());
    assertThat(memory(rig)).isLessThan(3_000);
  }
}
