package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.engine.Engine;
import dev.weir.common.limits.SeriesLimits;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** A cluster with a sender, for tests that tell one story. */
final class Scene {
  /** A pod adds at most this to a series in each report. */
  static final double ONE_REPORT = 5;

  static final SeriesLimits LITTLE_MEMORY =
      new SeriesLimits(
          SeriesLimits.UNLIMITED, SeriesLimits.UNLIMITED, List.of(), List.of(), 160_000);

  final World world;
  final SimulatedCluster cluster;
  final Pod pod;

  Scene(long seed, int aggregators) {
    this(seed, aggregators, SeriesLimits.NONE);
  }

  Scene(long seed, int aggregators, SeriesLimits limits) {
    world = new World(seed);
    cluster = new SimulatedCluster(world, aggregators, Sabotage.NONE, limits);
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

  /** The engine, with {@code before} told the name and the arguments of each call. */
  static Engine intercepted(Engine real, BiConsumer<String, Object[]> before) {
    return (Engine)
        Proxy.newProxyInstance(
            Engine.class.getClassLoader(),
            new Class<?>[] {Engine.class},
            (proxy, method, arguments) -> {
              before.accept(method.getName(), arguments);
              try {
                return method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }
}
