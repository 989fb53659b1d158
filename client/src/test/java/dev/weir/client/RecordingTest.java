package dev.weir.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.weir.client.export.Distribution;
import dev.weir.client.export.Point;
import dev.weir.client.export.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Drains a registry by hand, with a cap of three and an idle time of a minute. */
class RecordingTest {
  private final Registry registry = new Registry();
  private final List<String> problems = new ArrayList<>();
  private final List<String> tag = List.of("k");
  private final SeriesTable<Counter> hits =
      registry.tableOf(Metric.count(List.of("hits"), "", tag));
  private final SeriesTable<Gauge> depth =
      registry.tableOf(Metric.gauge(List.of("depth"), "", tag));
  private final SeriesTable<Histogram> lag =
      registry.tableOf(Metric.histogram(List.of("lag"), "", tag));

  RecordingTest() {
    registry.configure(new Settings(3, Duration.ofMinutes(1), 200, 9, Set.of()));
  }

  @Test
  void countsAreDeltasAndGaugesRepeat() {
    find(hits, "a").record();
    find(hits, "a").record(4);
    find(depth, "a").record(2);
    find(depth, "a").record(-7.5);

    assertThat(after(10)).containsExactly("depth{k=a} -7.5", "hits{k=a} 5");
    assertThat(after(10)).containsExactly("depth{k=a} -7.5", "hits{k=a} 0");
  }

  @Test
  void applicationThatRunsOutOfStackLeavesNoStrayValues() throws InterruptedException {
    Histogram series = find(lag, "a");
    series.record(3);
    Runnable overflows =
        () -> {
          for (int i = 0; i < 200; i++) {
            try {
              recordEverDeeper(series);
            } catch (StackOverflowError survived) {
              // As a server does, for the request that caused it.
            }
          }
        };
    for (int lane = 0; lane < Lanes.COUNT; lane++) { // so that some own theirs
      var thread = new Thread(null, overflows, "deep", 256 * 1024);
      thread.start();
      thread.join();
      Lanes.releaseEnded();
    }

    var recorded = (Distribution) series.drain().value();
    assertThat(List.of(recorded.min(), recorded.max())).containsOnly(3.0);
  }

  @SuppressWarnings("InfiniteRecursion")
  private static void recordEverDeeper(Histogram series) {
    series.record(3);
    recordEverDeeper(series);
  }

  @Test
  void combinationsPastTheCapShareOneSeriesAndAreReportedOnce() {
    for (String value : List.of("a", "b", "c", "d", "e", "a")) {
      find(hits, value).record();
    }

    assertThat(after(10))
        .containsExactly(
            "hits{k=a} 2", "hits{k=b} 1", "hits{k=c} 1", "hits{otel_metric_overflow=true} 2");
    find(hits, "f").record();
    after(10);
    assertThat(problems).singleElement().asString().startsWith("hits has reached 3 combinations");
  }

  @Test
  void idleCombinationsMakeRoomButBoundOnesStay() {
    hits.bind(new Object[] {"bound"});
    Stream.of("a", "b", "c").forEach(value -> find(hits, value).record());
    after(10);
    assertThat(after(59)).hasSize(4);
    assertThat(hits.isFull()).isTrue();
    after(1);

    find(hits, "c").record();
    assertThat(after(10)).containsExactly("hits{k=bound} 0", "hits{k=c} 1");
  }

  @Test
  void combinationsOfEnumsStayUnlessTheirRoomIsNeeded() {
    find(depth, TimeUnit.DAYS).record(1);
    Stream.of(TimeUnit.DAYS, TimeUnit.HOURS, TimeUnit.MINUTES).forEach(unit -> find(hits, unit));
    after(10);
    after(3600);

    assertThat(after(10)).containsExactly("depth{k=DAYS} 1.0");
  }

  @Test
  void threadThatStalledWhileItsSeriesWasLetGoStillCounts() {
    Counter counter = find(hits, "a");
    Histogram histogram = find(lag, "a");
    after(60);
    assertThat(after(60)).isEmpty();

    counter.record(3);
    histogram.record(1);

    assertThat(after(10)).containsExactly("hits{k=a} 3", "lag{k=a} 1");
    assertThat(after(10)).isEmpty();
  }

  @Test
  void badValuesAreLeftOutAndReported() {
    find(hits, "a").record(-1);
    find(depth, "a").record(Double.NaN);
    find(lag, "a").record(Double.POSITIVE_INFINITY);
    find(lag, "a").record(Double.NaN);

    assertThat(after(10)).containsExactly("hits{k=a} 0", "lag{k=a} 0");
    assertThat(problems).hasSize(3).last().asString().startsWith("lag: left out 2 values");
  }

  @Test
  void emptyValueIsNoTag() {
    find(hits, "").record();
    find(hits, null).record();

    assertThat(after(10)).containsExactly("hits{} 2");
  }

  @Test
  void valuesAreCutBetweenCharactersAndMadeValid() {
    find(hits, "€".repeat(1000));
    find(hits, "a\uD83D");

    assertThat(registry.drain(0, problems::add))
        .extracting(Point::tags)
        .containsExactly(Map.of("k", "€".repeat(682)), Map.of("k", "a?"));
  }

  @Test
  void totalsAreExactWithMoreThreadsThanLanesWhileEverySeriesKeepsBeingLetGo() throws Exception {
    int threads = 3 * Lanes.COUNT;
    int each = 5000;
    var totals = new HashMap<String, Long>();
    for (int wave = 0; wave < 3; wave++) { // later waves inherit the lanes of ended threads
      List<Thread> running =
          Stream.generate(() -> new Thread(() -> record(each))).limit(threads).toList();
      running.forEach(Thread::start);
      for (boolean alive = true; alive; ) {
        alive = running.stream().anyMatch(Thread::isAlive);
        for (Point point : registry.drain(TimeUnit.HOURS.toNanos(1), problems::add)) {
          totals.merge(point.name(), ((Number) number(point.value())).longValue(), Long::sum);
          if (point.value() instanceof Distribution histogram) {
            totals.merge("sum", (long) histogram.sum(), Long::sum);
          }
        }
      }
    }

    long calls = 3L * threads * each;
    assertThat(totals)
        .containsOnly(
            entry("hits", 2 * calls), entry("lag", calls), entry("sum", calls * (each + 1) / 2));
  }

  private void record(int times) {
    for (int i = 1; i <= times; i++) {
      find(hits, "v" + i / 500).record(2);
      find(lag, "v" + i / 500).record(i);
    }
  }

  private static <S extends Series> S find(SeriesTable<S> table, Object value) {
    return table.findOrAdd(new Object[] {value});
  }

  private List<String> after(int seconds) {
    return registry.drain(TimeUnit.SECONDS.toNanos(seconds), problems::add).stream()
        .map(point -> point.name() + point.tags() + " " + number(point.value()))
        .toList();
  }

  private static Object number(Value value) {
    if (value instanceof Value.Level level) {
      return level.value();
    }
    return value instanceof Value.Count count ? count.increase() : ((Distribution) value).count();
  }
}
