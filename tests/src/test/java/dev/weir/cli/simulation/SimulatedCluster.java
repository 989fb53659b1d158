package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.Ring;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Two routers, some aggregators, a store and the pods that send to them. */
final class SimulatedCluster {
  static final int MAX_AGGREGATORS = 4;

  private static final Config CONFIG =
      ConfigLoader.parse(
          "{interval: 2s, stale_after: 20s, drop_labels: [instance, prometheus_replica], replica_failover: 4s}");
  private static final List<Ring> RINGS =
      IntStream.rangeClosed(1, 2 * MAX_AGGREGATORS + 1)
          .mapToObj(
              size -> new Ring(IntStream.range(0, size).mapToObj(i -> "aggregator-" + i).toList()))
          .toList();

  final World world;
  final Network network;
  final SimulatedStore store;
  final List<SimulatedAggregator> aggregators = new ArrayList<>();
  final List<SimulatedRouter> routers = new ArrayList<>();
  Ring ring;
  private final Sabotage sabotage;
  private final BiConsumer<Network, SimulatedAggregator> setUp;
  private final List<Pod> pods = new ArrayList<>();
  final Map<String, Double> counted = new TreeMap<>();

  SimulatedCluster(World world, int size, Sabotage sabotage) {
    this(world, size, sabotage, SeriesLimits.NONE);
  }

  /** Starts every process and gives them time to share out the slots. */
  SimulatedCluster(World world, int size, Sabotage sabotage, SeriesLimits limits) {
    this(world, size, sabotage, (network, aggregator) -> aggregator.limits = limits);
  }

  /** As above, with something done to each aggregator before its first start. */
  SimulatedCluster(
      World world, int size, Sabotage sabotage, BiConsumer<Network, SimulatedAggregator> setUp) {
    this.setUp = setUp;
    this.world = world;
    this.sabotage = sabotage;
    this.network = new Network(world);
    this.store = new SimulatedStore(world);
    this.ring = RINGS.get(size - 1);
    addAggregators();
    for (int i = 0; i < 2; i++) {
      routers.add(new SimulatedRouter(world, "router-" + i, ring, CONFIG, network, sabotage));
      routers.get(i).start();
    }
    world.run(5_000);
  }

  Pod newPod(boolean veteran) {
    return newPod(veteran, 0);
  }

  Pod newPod(boolean veteran, long clockAheadMillis) {
    Pod pod = new Pod(world, routers, counted, "pod-" + pods.size(), veteran, clockAheadMillis);
    pods.add(pod);
    return pod;
  }

  /** Each process learns of the new ring at its own moment. */
  void rescale(int size) {
    ring = RINGS.get(size - 1);
    world.note("the ring becomes " + size);
    addAggregators();
    Stream.concat(aggregators.stream(), routers.stream())
        .forEach(process -> world.after(world.between(0, 5_000), () -> process.learn(ring)));
  }

  /** Runs until all rows have gone cold and all outputs stale. */
  void settle() {
    for (int i = 0; i < 60 && !isQuiet(); i++) {
      world.run(5_000);
    }
    world.run(2_000);
  }

  /** Whether every request is answered and all memory given back. */
  boolean isQuiet() {
    return pods.stream().noneMatch(Pod::isWaiting)
        && aggregators.stream()
            .allMatch(
                each ->
                    each.isUp()
                        && each.node.ready()
                        && each.node.stats().hintBytes() == 0
                        && each.node.stats().gates() == 0
                        && each.engine.stats().inputSeries() + each.engine.stats().outputs() == 0);
  }

  void assertExact() {
    assertThat(store.faults).as("what the store refuses").isEmpty();
    Map<String, Double> written = store.increases();
    counted.forEach(
        (series, total) ->
            assertThat(written.get(series))
                .as(() -> "increase of " + series + ": " + store.samplesOf(series))
                .isEqualTo(total));
    assertThat(written.keySet()).isNotEmpty().isEqualTo(counted.keySet());
  }

  /** Where series overflow, the promise holds for the sum of each metric. */
  void assertExactSums() {
    assertThat(store.faults).as("what the store refuses").isEmpty();
    assertThat(store.increases().keySet()).anyMatch(series -> series.endsWith(" true"));
    assertThat(byMetric(store.increases()))
        .as("increase of each metric")
        .isEqualTo(byMetric(counted));
  }

  /** For each series, what was counted and is not in the store. A spike makes it negative. */
  Map<String, Double> shortfalls() {
    Map<String, Double> shortfalls = new TreeMap<>(counted);
    store.increases().forEach((series, written) -> shortfalls.merge(series, -written, Double::sum));
    return shortfalls;
  }

  private static Map<String, Double> byMetric(Map<String, Double> bySeries) {
    Map<String, Double> sums = new TreeMap<>();
    bySeries.forEach(
        (series, total) ->
            sums.merge(series.replaceFirst("^(\\S+ \\S+).*", "$1"), total, Double::sum));
    return sums;
  }

  private void addAggregators() {
    for (int index = aggregators.size(); index < ring.size(); index++) {
      SimulatedAggregator aggregator = new SimulatedAggregator(world, index, ring, network, store);
      aggregator.disk.directory("log").skipSyncs(sabotage == Sabotage.UNSYNCED_LOG);
      setUp.accept(network, aggregator);
      aggregators.add(aggregator);
      aggregator.start();
    }
  }
}
