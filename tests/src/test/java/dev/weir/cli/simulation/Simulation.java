package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.node.NodeStats;
import dev.weir.common.drop.DropReason;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import java.util.List;
import java.util.stream.Stream;

/** A cluster under traffic and faults, all decided by one seed, and what must hold afterwards. */
final class Simulation {
  private static final int FAULTY_MILLIS = 50_000;
  private static final long MAX_IDLE_DISK_BYTES = 4 << 20;

  private static final SeriesLimits HALF_OF_THE_SERIES =
      new SeriesLimits(3, SeriesLimits.UNLIMITED, List.of(), List.of(), SeriesLimits.UNLIMITED);

  private final long seed;
  private final World world;
  private final SimulatedCluster cluster;
  private PrometheusPair pair;

  Simulation(long seed, Sabotage sabotage) {
    this.seed = seed;
    this.world = new World(seed);
    this.cluster = new SimulatedCluster(world, anyRingSize(), sabotage, limits());
  }

  /** Some runs have memory for every series, but not for the windows of an outage. */
  private SeriesLimits limits() {
    return limited() ? HALF_OF_THE_SERIES : seed % 4 == 1 ? Scene.LITTLE_MEMORY : SeriesLimits.NONE;
  }

  /** Some runs have room for half of each metric's series, and the rest overflow. */
  private boolean limited() {
    return seed % 4 == 3;
  }

  /**
   * Others have wrong clocks everywhere, a pair of replicas, and windows that wait for backlogs.
   */
  private boolean untidy() {
    return seed % 2 == 0;
  }

  /** Returns the faults that happened. Throws, naming the seed, if a promise is broken. */
  List<String> run() {
    try {
      if (untidy()) {
        makeUntidy();
      }
      planTraffic();
      runFaults();
      if (untidy()) {
        endPair();
      }
      cluster.settle();
      if (untidy()) {
        pair.assertEveryWindowIsRight(cluster.store);
      }
      if (limited()) {
        cluster.assertExactSums();
      } else {
        cluster.assertExact();
      }
      checkBounds();
      return world.history;
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "Seed %d failed; replay it with -Dweir.simulation.first=%d -Dweir.simulation.seeds=1%n%s%n%s"
              .formatted(seed, seed, e.getMessage(), String.join("\n", world.history)),
          e);
    }
  }

  private void makeUntidy() {
    cluster.routers.forEach(router -> router.sendsHeartbeats = true);
    skewClocks();
    // The pod is idle until both replicas have given their first, uncounted, values.
    pair = new PrometheusPair(world, cluster.routers, world.between(-3_000, 3_000));
    world.run(10_000);
    for (int i = 0; i < 100; i++) {
      world.after(world.between(0, FAULTY_MILLIS), pair::observe);
    }
    world.after(world.between(0, FAULTY_MILLIS), pair::killOne);
  }

  private void skewClocks() {
    cluster.aggregators.forEach(aggregator -> aggregator.catchUpMillis = 5_000);
    Stream.concat(cluster.aggregators.stream(), cluster.routers.stream())
        .forEach(process -> process.clockAheadMillis = world.between(-1_000, 1_000));
  }

  private void endPair() {
    world.run(15_000);
    pair.stopScraping();
    for (int i = 0; i < 60 && pair.isWaiting(); i++) {
      world.run(1_000);
    }
    cluster.counted.putAll(pair.counted());
  }

  /** In an untidy run its clock is wrong, and is put right at some time. */
  private Pod newPod(boolean veteran) {
    Pod pod = cluster.newPod(veteran, untidy() ? world.between(-3_000, 9_000) : 0);
    // A clock that is ahead by less cannot be told from a router's that is behind.
    if (pod.clockAheadMillis > 6_000) {
      // Not sooner, since a first point from before its own start is a baseline.
      world.after(pod.clockAheadMillis + world.between(100, 3_000), () -> pod.clockAheadMillis = 0);
    }
    return pod;
  }

  private void planTraffic() {
    // These two are known before the faults. The sleeper's rows go cold before it returns.
    Pod veteran = newPod(true);
    Pod sleeper = newPod(false);
    veteran.report();
    sleeper.report();
    world.run(2_000);
    reportAtRandom(veteran, 0, FAULTY_MILLIS, 15);
    reportAtRandom(sleeper, FAULTY_MILLIS - 3_000, FAULTY_MILLIS, 2);
    for (int i = 0; i < 8; i++) {
      // These live for less than stale_after, so each point is young, whichever arrives first.
      world.after(
          world.between(0, FAULTY_MILLIS - 5_000),
          () -> reportAtRandom(newPod(false), 0, 15_000, 8));
    }
  }

  private void reportAtRandom(Pod pod, int fromMillis, int untilMillis, int times) {
    for (int i = 0; i < times; i++) {
      world.after(world.between(fromMillis, untilMillis), pod::report);
    }
  }

  private void runFaults() {
    for (int faults = world.between(1, 20); faults > 0; faults--) {
      world.after(world.between(0, FAULTY_MILLIS), this::strike);
    }
    cluster.network.faultRate = world.oneOf(List.of(0.0, 0.01, 0.1));
    cluster.store.lostAnswerRate = world.oneOf(List.of(0.0, 0.1));
    world.run(FAULTY_MILLIS + 15_000);
    cluster.network.faultRate = 0;
    cluster.store.lostAnswerRate = 0;
    cluster.aggregators.forEach(aggregator -> aggregator.disk.crashAtChange(0));
  }

  private void strike() {
    SimulatedAggregator victim = world.oneOf(cluster.aggregators);
    switch (world.between(0, 10)) {
      case 0 ->
          cluster.routers.stream()
              .filter(router -> world.chance(0.7))
              .forEach(SimulatedRouter::kill);
      case 1 -> victim.kill();
      case 2, 3, 4 -> victim.disk.crashAtChange(world.between(1, 80));
      case 5 -> victim.freeze(world.between(500, 14_000));
      case 6 -> {
        world.note(victim.name + " has a full disk");
        victim.disk.full(true);
        world.after(world.between(100, 6_000), () -> victim.disk.full(false));
      }
      case 8 -> {
        victim.clockAheadMillis = world.between(-800, 800);
        world.note(victim.name + " has a clock error of " + victim.clockAheadMillis + " ms");
      }
      case 7 -> {
        world.note("the store goes down");
        cluster.store.down = true;
        world.after(world.between(500, 14_000), () -> cluster.store.down = false);
      }
      default -> {
        cluster.rescale(anyRingSize());
        if (untidy()) {
          skewClocks();
        }
      }
    }
  }

  private int anyRingSize() {
    return world.between(1, SimulatedCluster.MAX_AGGREGATORS);
  }

  private void checkBounds() {
    assertThat(cluster.isQuiet()).as("every request answered, and memory given back").isTrue();
    // Requests are remembered for up to 15 minutes, which only some seeds wait for.
    boolean patient = seed % 25 == 0;
    world.run(patient ? 16 * 60_000 : 0);
    for (int index = 0; index < cluster.aggregators.size(); index++) {
      SimulatedAggregator aggregator = cluster.aggregators.get(index);
      NodeStats stats = aggregator.node.stats();
      assertThat(stats.activeSlots()).isEqualTo(SlotSet.ownedBy(index, cluster.ring.size()).size());
      assertThat(stats.leavingSlots()).isZero();
      assertThat(aggregator.disk.bytesUsed()).isLessThan(MAX_IDLE_DISK_BYTES);
      assertThat(aggregator.drops.total(DropReason.DAMAGED_FILE)).isZero();
      if (patient) {
        assertThat(stats.rememberedRequests()).isZero();
      }
    }
  }
}
