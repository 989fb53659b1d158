package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;

/** A cluster with a sender, for tests that tell one story. */
final class Scene {
  /** A pod adds at most this to a series in each report. */
  static final double ONE_REPORT = 5;

  final World world;
  final SimulatedCluster cluster;
  final Pod pod;

  Scene(long seed, int aggregators) {
    world = new World(seed);
    cluster = new SimulatedCluster(world, aggregators, Sabotage.NONE);
    pod = cluster.newPod(false);
  }

  SimulatedAggregator aggregator(int index) {
    return cluster.aggregators.get(index);
  }

  void report(int seconds) {
    for (int i = 0; i < seconds; i++) {
      pod.report();
      world.run(1_000);
    }
  }

  void assertExact() {
    cluster.settle();
    cluster.assertExact();
  }

  /** Nothing is counted twice, so many reports at most are lost, and from then on none is. */
  void assertGapOfAtMost(int reports) {
    report(15);
    world.run(10_000);
    Map<String, Double> gaps = cluster.shortfalls();
    report(10);
    cluster.settle();

    String story = String.join("\n", world.history);
    assertThat(gaps.values())
        .as(story)
        .isNotEmpty()
        .allSatisfy(gap -> assertThat(gap).isBetween(0.0, reports * ONE_REPORT));
    assertThat(cluster.shortfalls()).as(story).isEqualTo(gaps);
    assertThat(cluster.store.faults).as(story).isEmpty();
  }
}
