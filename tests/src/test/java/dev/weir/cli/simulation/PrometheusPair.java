package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.proto.remotewrite.v1.Label;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Two Prometheus servers that scrape one old pod: a counter, a gauge and a classic histogram. Each
 * spreads the series over two shards, which send in order and retry until acknowledged.
 */
final class PrometheusPair {
  private static final String TENANT = "pair";
  private static final int INHERITED = 1_000_000;
  private static final double QUEUE = 7;
  private static final List<String> BOUNDS = List.of("1", "5", "+Inf");

  private final World world;
  private final List<SimulatedRouter> routers;
  private final List<Replica> replicas;
  // Observations at or below each bound.
  private final long[] observed = new long[BOUNDS.size()];

  /** Both clocks are ahead alike: to agree, replicas have to be closer than two scrapes are. */
  PrometheusPair(World world, List<SimulatedRouter> routers, int aheadMillis) {
    this.world = world;
    this.routers = routers;

    replicas = List.of(new Replica("a", aheadMillis), new Replica("b", aheadMillis));
    replicas.forEach(replica -> world.after(world.between(0, 1_000), replica::scrape));
  }

  void observe() {
    for (int bound = world.between(0, BOUNDS.size() - 1); bound < BOUNDS.size(); bound++) {
      observed[bound]++;
    }
  }

  void killOne() {
    Replica victim = world.oneOf(replicas);
    world.note("replica " + victim.name + " dies");
    victim.scraping = false;
    victim.shards.forEach(shard -> shard.waiting.clear());
  }

  void stopScraping() {
    replicas.forEach(replica -> replica.scraping = false);
  }

  boolean isWaiting() {
    return replicas.stream()
        .flatMap(replica -> replica.shards.stream())
        .anyMatch(shard -> !shard.waiting.isEmpty());
  }

  /** What {@code increase()} should give, by series. */
  Map<String, Double> counted() {
    Map<String, Double> counted = new TreeMap<>();
    double count = observed[BOUNDS.size() - 1];
    for (int i = 0; i < BOUNDS.size(); i++) {
      counted.put(series("lag_bucket") + " " + BOUNDS.get(i), (double) observed[i]);
    }
    counted.putAll(
        Map.of(
            series("orders_total"),
            count,
            series("lag_count"),
            count,
            series("lag_sum"),
            2 * count));
    counted.values().removeIf(total -> total == 0);
    return counted;
  }

  /** The gauge is never doubled, and each window is a histogram. */
  void assertEveryWindowIsRight(SimulatedStore store) {
    assertThat(store.samples(series("queue")).values())
        .contains(QUEUE)
        .isSubsetOf(QUEUE, Double.NaN);
    store
        .samples(series("lag_count"))
        .forEach(
            (time, count) -> {
              List<Double> buckets =
                  BOUNDS.stream()
                      .map(bound -> store.samples(series("lag_bucket") + " " + bound).get(time))
                      .toList();
              assertThat(buckets)
                  .as("buckets at %d", time)
                  .doesNotContainNull()
                  .isSorted()
                  .endsWith(count);
            });
  }

  private static String series(String name) {
    return TENANT + " " + name + " db";
  }

  private final class Replica {
    final String name;
    final int aheadMillis;
    final List<Shard> shards = List.of(new Shard(), new Shard());
    final int spread = world.between(1, 126);
    boolean scraping = true;

    Replica(String name, int aheadMillis) {
      this.name = name;
      this.aheadMillis = aheadMillis;
    }

    void scrape() {
      if (!scraping) {
        return;
      }
      long count = INHERITED + observed[BOUNDS.size() - 1];
      List<TimeSeries> page =
          new ArrayList<>(
              List.of(
                  sample("orders_total", "", count),
                  sample("queue", "", QUEUE),
                  sample("lag_sum", "", 2.0 * count),
                  sample("lag_count", "", count)));
      for (int i = 0; i < BOUNDS.size(); i++) {
        page.add(sample("lag_bucket", BOUNDS.get(i), INHERITED + observed[i]));
      }
      for (int i = 0; i < page.size(); i++) {
        shards.get(spread >> i & 1).waiting.add(page.get(i));
      }
      shards.forEach(Shard::sendNext);
      world.after(1_000, this::scrape);
    }

    private TimeSeries sample(String metric, String bound, double value) {
      TimeSeries.Builder series = TimeSeries.newBuilder();
      new TreeMap<>(
              Map.of(
                  "__name__",
                  metric,
                  "instance",
                  "db-0",
                  "job",
                  "db",
                  "le",
                  bound,
                  "prometheus_replica",
                  name))
          .forEach(
              (label, text) -> series.addLabels(Label.newBuilder().setName(label).setValue(text)));
      series.addSamplesBuilder().setValue(value).setTimestamp(world.clock.millis() + aheadMillis);
      return series.build();
    }
  }

  private final class Shard {
    final Deque<TimeSeries> waiting = new ArrayDeque<>();
    private List<TimeSeries> inFlight = List.of();

    void sendNext() {
      if (inFlight.isEmpty() && !waiting.isEmpty()) {
        inFlight = List.copyOf(waiting);
        send(inFlight);
      }
    }

    private void send(List<TimeSeries> batch) {
      if (batch != inFlight || waiting.isEmpty()) {
        return;
      }
      byte[] body = WriteRequest.newBuilder().addAllTimeseries(batch).build().toByteArray();
      world
          .oneOf(routers)
          .write(
              TENANT,
              body,
              () -> {
                if (batch == inFlight) {
                  batch.forEach(sent -> waiting.poll());
                  inFlight = List.of();
                  sendNext();
                }
              });
      world.after(world.between(200, 3_000), () -> send(batch));
    }
  }
}
