package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.EngineRig;
import dev.weir.aggregator.engine.shed.PoolReport;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.ring.SlotSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Windows are 10s long, so ten series are one sample a second. */
class PoolTest {
  private static final String HALVES =
      """
      shares:
        - {name: search, match: "team:search", percent: 50, high_priority: "env:prod", low_priority: "env:test"}
        - {name: wide, match: ["team:s*", "team:pay"], percent: 25}
      """;

  private final EngineRig rig = new EngineRig("zero=off");

  private void pools(String yaml) {
    rig.pools(ConfigLoader.parse("pools:\n" + yaml.indent(2)).pools());
  }

  /** Each group is a number of series and the labels that they share. */
  private void send(String clock, String... groups) {
    var table = new StringBuilder("clock | series | delta\n");
    for (String group : groups) {
      String[] words = group.split(" ");
      for (int n = 0; n < Integer.parseInt(words[0]); n++) {
        table.append("%s | x{%s,n=%d} | 1\n".formatted(clock, words[1], n));
      }
    }
    rig.play(table.toString());
  }

  private List<String> writtenAt(String time) {
    return rig.store.lines().keySet().stream()
        .filter(series -> rig.valueAt(series, time) != null)
        .filter(series -> !rig.valueAt(series, time).equals("stale"))
        .toList();
  }

  private long count(String time, String label) {
    return writtenAt(time).stream().filter(series -> series.contains(label)).count();
  }

  private Map<String, Double> shedSeries() {
    return rig.engine().limitReport().pools().stream()
        .collect(Collectors.toMap(PoolReport::name, pool -> pool.shed().series()));
  }

  @Test
  void poolMayGoOverItsShareWhileThereIsRoom() {
    pools("enforce: true\nsamples_per_second: 2\n" + HALVES);
    send("1s", "18 team=search", "2 team=pay");
    rig.runUntil("11s");
    assertThat(writtenAt("10s")).hasSize(20);
    rig.expectNoDrops();
  }

  @Test
  void onlyThePoolOverItsShareIsShedLowFirstAndHighLast() {
    pools("enforce: true\nsamples_per_second: 2\n" + HALVES);
    send("1s", "8 env=prod,team=search", "6 env=dev,team=search", "6 env=test,team=search");
    send("2s", "5 team=pay", "4 team=other");
    rig.runUntil("11s");
    assertThat(List.of("env=prod", "env=dev", "env=test", "team=pay", "team=other"))
        .map(label -> count("10s", label))
        .containsExactly(8L, 3L, 0L, 5L, 4L);
    assertThat(shedSeries()).isEqualTo(Map.of("search", 9.0, "wide", 0.0, "default", 0.0));
    rig.expectDrops(DropReason.POOL, 9);
  }

  @Test
  void dryRunIsTheDefaultAndOnlyReports() {
    pools("series: 20\n" + HALVES);
    send("1s", "30 team=search");
    rig.runUntil("11s");
    assertThat(writtenAt("10s")).hasSize(30);
    assertThat(shedSeries()).containsEntry("search", 10.0);
    rig.expectNoDrops();
  }

  @Test
  void theSameSeriesAreWrittenInEveryWindowAndANewFloodHarmsOnlyItself() {
    pools("enforce: true\nseries: 10\n");
    send("1s", "15 app=old");
    send("12s", "15 app=old", "20 app=flood");
    rig.runUntil("31s");
    assertThat(writtenAt("10s"))
        .hasSize(10)
        .isEqualTo(writtenAt("20s"))
        .isEqualTo(writtenAt("30s"));
  }

  @Test
  void thresholdsHoldEvenWithCapacityToSpare() {
    pools(
        """
        enforce: true
        series: 100
        high_priority: "env:prod"
        low_priority: "env:test"
        shares:
          - {name: a, match: "team:a", percent: 20, thresholds: {default_and_low: 25%, low: 3}}
          - {name: default, thresholds: {all: 2}}
        """);
    send("1s", "9 env=prod,team=a", "1 env=dev,team=a", "9 env=test,team=a", "5 team=b");
    rig.runUntil("11s");
    assertThat(List.of("env=prod", "env=dev", "env=test", "team=b"))
        .map(label -> count("10s", label))
        .containsExactly(9L, 1L, 3L, 2L);
  }

  @Test
  void shedCounterIsMarkedStaleAndComesBackWithItsTrueTotal() {
    send("1s", "1 app=a");
    rig.runUntil("11s");
    pools("enforce: true\nseries: 9\nshares: [{name: default, thresholds: {all: 0}}]");
    rig.runUntil("31s");
    send("32s", "1 app=a");
    pools("series: 9");
    rig.runUntil("41s");
    rig.expectOutput("x{app=a,n=0} | 10s=1 20s=stale 40s=2");
  }

  @Test
  void reportEmptiesOnceTheLastSeriesHasEnded() {
    pools("series: 1");
    send("1s", "3 app=a");
    rig.runUntil("60s");
    rig.engine().reviewPools(SlotSet.ALL);
    assertThat(shedSeries()).isEqualTo(Map.of("default", 0.0));
  }

  @Test
  void classicHistogramCostsAllItsSeriesAndGoesWhole() {
    pools("enforce: true\nseries: 7\n");
    rig.play(
        """
        clock | series | new buckets
        1s    | h{n=1} | 1:1 2:1 inf:1 sum=6
        1s    | h{n=2} | 1:1 2:1 inf:1 sum=6
        11s   |        |
        """);
    assertThat(writtenAt("10s")).hasSize(5);
  }
}
