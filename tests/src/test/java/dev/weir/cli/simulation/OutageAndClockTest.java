package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What windows do when samples cannot get to an aggregator, or its clock steps. */
class OutageAndClockTest {
  private static final long HOURS = 3 * 3_600_000;

  private final Scene scene = new Scene(5, 1);
  private final World world = scene.world;
  private final SimulatedCluster cluster = scene.cluster;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBacklogLeavesNoFlatLineAndNoSpike(boolean routersAreAway) {
    waitForBacklogs();
    List<? extends SimulatedProcess> away = routersAreAway ? cluster.routers : cluster.aggregators;
    var pair = new PrometheusPair(world, cluster.routers, 0);
    world.run(5_000);
    observe(pair, 10);

    away.forEach(SimulatedProcess::stop);
    observe(pair, 12);
    away.forEach(SimulatedProcess::start);
    observe(pair, 30);

    List<Double> totals =
        cluster.store.samples("pair orders_total db").values().stream()
            .filter(total -> total > 0)
            .toList();
    assertThat(totals).hasSizeGreaterThan(20);
    // Twenty a window. The other replica may take over, and scrapes at other moments.
    for (int i = 1; i < totals.size(); i++) {
      assertThat(totals.get(i) - totals.get(i - 1)).as("%s", totals).isBetween(11.0, 29.0);
    }
  }

  @Test
  void quietSendersAreNoOutage() {
    waitForBacklogs();

    scene.report(3);
    world.run(12_000);

    assertThat(written().lastKey()).isGreaterThan(world.clock.millis() - 4_000);
  }

  @Test
  void norAreRoutersThatSendNoHeartbeats() {
    waitForBacklogs();
    cluster.routers.forEach(router -> router.sendsHeartbeats = false);
    scene.aggregator(0).kill();
    world.run(20_000);

    scene.report(3);
    world.run(12_000);

    assertThat(written().lastKey()).isGreaterThan(world.clock.millis() - 4_000);
  }

  @ParameterizedTest
  @ValueSource(longs = {HOURS, -HOURS})
  void windowsGoOnOnceAClockThatSteppedIsPutRight(long stepMillis) {

    scene.report(10);
    scene.aggregator(0).clockAheadMillis = stepMillis;
    scene.report(10);
    scene.aggregator(0).kill();
    scene.report(15);

    scene.aggregator(0).clockAheadMillis = 0;
    scene.report(10);

    assertThat(written().lastKey()).isBetween(world.clock.millis() - 5_000, world.clock.millis());
    scene.assertExact();
  }

  private void waitForBacklogs() {
    cluster.routers.forEach(router -> router.sendsHeartbeats = true);
    scene.aggregator(0).catchUpMillis = 60_000;
    scene.aggregator(0).kill();
    world.run(20_000);
  }

  /** Ten a second. */
  private void observe(PrometheusPair pair, int seconds) {
    for (int i = 0; i < 10 * seconds; i++) {
      pair.observe();
      world.run(100);
    }
  }

  private TreeMap<Long, Double> written() {
    return cluster.store.samples(cluster.counted.keySet().iterator().next());
  }
}
