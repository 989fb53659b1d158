package dev.weir.aggregator.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.rig.Cluster;
import dev.weir.aggregator.engine.rig.Shares;
import dev.weir.aggregator.engine.rig.Text;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.limits.SeriesLimits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Every type under rules that keep changing, with names chosen to collide. */
class DeterminismPropertyTest {
  private static final List<String> COLUMNS = List.copyOf(new TreeSet<>(Shares.TYPES.keySet()));
  private static final List<String> NAMES =
      List.of(
          "a",
          "a_count",
          "a_count{quantile=0.5,",
          "a_bucket{le=1,",
          "a{quantile=0.5,",
          "b",
          "b_sum",
          "c",
          "d");

  @Property(tries = 30, seed = "2", shrinking = ShrinkingMode.OFF)
  void restartsMovesAndShardsChangeNothingAndNoTimestampRepeats(@ForAll long seed) {
    compare(seed, SeriesLimits.NONE, 1);
  }

  @Property(tries = 30, seed = "3", shrinking = ShrinkingMode.OFF)
  void norDoTheyChangeWhatOverflows(@ForAll long seed) {
    long any = SeriesLimits.UNLIMITED;
    var written = compare(seed, new SeriesLimits(2, 9, List.of(), List.of(), any), 4);
    assertThat(written.keySet()).anyMatch(series -> series.contains("weir_overflow"));
  }

  private static Map<String, String> compare(long seed, SeriesLimits limits, int users) {
    var random = new Random(seed);
    var calm = new Cluster(0, limits);
    var shaken = new Cluster(seed, limits);
    var shares = new Shares();
    Map<String, String[]> rules = new HashMap<>();
    long now = Text.EPOCH_MILLIS;

    for (int step = 0; step < 600; step++) {
      now += random.nextInt(100) == 0 ? 70_000 : random.nextInt(600);
      long seconds = (now - Text.EPOCH_MILLIS) / 1000;
      String name = pick(random, NAMES);
      String[] rule = rules.computeIfAbsent(name, unused -> newRule(random, name, seconds));
      if (random.nextInt(15) == 0) {
        // This sample comes from a router that is still on the old rule.
        rules.put(name, newRule(random, name, seconds));
      }
      Map<String, String> row = row(random, name, rule[0], seconds);
      row.put("series", row.get("series").replace("}", ",user=" + random.nextInt(users) + "}"));
      byte[] share = shares.of(row, rule[1], now);
      calm.fold(share, now);
      shaken.fold(share, now);
      if (random.nextInt(5) == 0) {
        calm.closeWindows(now);
        shaken.closeWindows(now);
      }
      shaken.disturb(now);
    }

    assertThat(calm.store.lines()).hasSizeGreaterThan(5);
    assertThat(shaken.store.lines()).containsExactlyEntriesOf(calm.store.lines());
    assertThat(Cluster.DROPS.total(DropReason.MALFORMED)).isZero();
    assertThat(shaken.leakedBytes()).isZero();
    return calm.store.lines();
  }

  private static String[] newRule(Random random, String name, long seconds) {
    String column = pick(random, COLUMNS);
    // Routers refuse a label that the parts of a histogram or summary need.
    if ((column.equals("summary") && name.contains("quantile"))
        || (column.endsWith("buckets") && name.contains("{le"))) {
      return newRule(random, name, seconds);
    }
    Aggregation aggregation =
        pick(
            random,
            Stream.of(Aggregation.values())
                .filter(candidate -> candidate.appliesTo(Shares.TYPES.get(column)))
                .toList());
    return new String[] {
      column,
      "name=r%d aggregate=%s interval=%ds delay=%ds zero=%s gauge=%s loaded=%ds"
          .formatted(
              random.nextInt(3),
              aggregation == Aggregation.QUANTILE ? "p90" : aggregation,
              pick(random, List.of(1, 7, 10)),
              random.nextInt(5),
              pick(random, List.of(ZeroInjection.values())),
              pick(random, List.of("max", "newest")),
              seconds)
    };
  }

  private static Map<String, String> row(Random random, String name, String column, long seconds) {
    Map<String, String> row = new HashMap<>();
    String stamp = (seconds + random.nextInt(20) - 14) + "s";
    row.put("series", name + (name.contains("{") ? "" : "{") + "pod=" + random.nextInt(12) + "}");
    row.put("sender", "pod" + random.nextInt(3));
    row.put("stamp", stamp);
    row.put("start", seconds / 40 * 40 + "s");
    row.put(column, random.nextInt(20) == 0 ? "stale" : value(random, column));
    if (random.nextInt(5) == 0) {
      row.put("exemplar", random.nextInt(4) + " " + stamp + " t" + seconds);
    }
    return row;
  }

  private static String value(Random random, String column) {
    String sum = random.nextInt(9) == 0 ? "" : " sum=" + random.nextDouble();
    int count = random.nextInt(9);
    if (column.endsWith("buckets")) {
      return "%d:%d 5:1 inf:2".formatted(random.nextInt(4), count) + sum;
    } else if (column.endsWith("exponential")) {
      return "scale=%d within=%d %d:%d n1:1"
              .formatted(random.nextInt(5), random.nextInt(3), random.nextInt(200), count)
          + sum;
    }
    return column.equals("summary")
        ? "0.%d:3 count=%d".formatted(4 + random.nextInt(2), count) + sum
        : String.valueOf(random.nextDouble() * 100);
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
