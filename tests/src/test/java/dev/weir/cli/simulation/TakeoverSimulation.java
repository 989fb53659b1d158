package dev.weir.cli.simulation;

import static dev.weir.cli.simulation.LeasedCluster.TAKEOVER_MILLIS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A cluster with takeover under long faults, all decided by one seed. */
final class TakeoverSimulation {
  private static final int STRIKING_MILLIS = 2 * TAKEOVER_MILLIS;
  private static final int LONGEST_FAULT_MILLIS = 5 * TAKEOVER_MILLIS / 2;
  private static final int WATCH_EVERY_MILLIS = 250;

  /**
   * What a run came to.
   *
   * @param takenOver whether any aggregator wrote for another
   * @param deltasHeld whether no delta was allowed to be lost
   */
  record Outcome(List<String> history, boolean takenOver, boolean deltasHeld) {}

  private final long seed;
  private final World world;
  private final LeasedCluster leased;
  private final SimulatedCluster cluster;
  private long healedMillis;
  private boolean takenOver;
  private boolean mayLoseDeltas;

  TakeoverSimulation(long seed, Unfencing unfencing) {
    this.seed = seed;
    this.world = new World(seed);
    int size = world.oneOf(List.of(3, 3, 3, 3, 4, 5));
    // In some runs the key is turned on by a rolling restart, amid the faults.
    Set<Integer> off = world.chance(0.1) ? Set.of(0, 1, 2, 3, 4) : Set.of();
    int farOff = world.chance(0.15) ? world.between(0, size - 1) : -1;
    leased =
        new LeasedCluster(
            world,
            size,
            seed % 2 == 0,
            off,
            aggregator -> {
              int skew = aggregator.index == farOff ? 3 * TAKEOVER_MILLIS / 2 : 300;
              aggregator.clockAheadMillis = world.between(-skew, skew);
              world.note(aggregator.name + " is ahead by " + aggregator.clockAheadMillis + " ms");
              // Slow threads make for cheap runs, and for more races.
              aggregator.stepMillis = world.oneOf(List.of(60, 120, 120, 180));
              unfencing.applyTo(aggregator);
            });
    cluster = leased.cluster;
    off.stream()
        .sorted()
        .forEach(
            index ->
                world.after(world.between(0, STRIKING_MILLIS), () -> restartWith(index, true)));
  }

  /** Throws, naming the seed, if a promise is broken. */
  Outcome run() {
    try {
      leased.addPod(true, Integer.MAX_VALUE);
      world.after(world.between(0, 2 * STRIKING_MILLIS), () -> leased.addPod(false, 6));
      world.run(3_000);
      runFaults();
      leased.awaitReturn();
      world.run(2 * LeasedCluster.REPORT_EVERY_MILLIS);
      leased.flush();
      leased.assertNoSpike();
      boolean deltasHeld = !mayLoseDeltas && leased.discarded() == 0;
      if (deltasHeld) {
        leased.assertNoDeltaLost();
      }
      if (seed % 10 < 2) {
        assertExactFromNowOn();
      }
      return new Outcome(world.history, takenOver, deltasHeld);
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "Seed %d failed; replay it with -Dweir.simulation.first=%d -Dweir.simulation.seeds=1%n%s%n%s"
              .formatted(seed, seed, e.getMessage(), String.join("\n", world.history)),
          e);
    }
  }

  private void assertExactFromNowOn() {
    world.run(2 * LeasedCluster.REPORT_EVERY_MILLIS);
    leased.flush();
    Map<String, Double> gaps = cluster.shortfalls();
    world.run(2 * LeasedCluster.REPORT_EVERY_MILLIS);
    leased.flush();
    assertThat(cluster.shortfalls()).as("what is missing, later on").isEqualTo(gaps);
  }

  private void runFaults() {
    world.after(0, () -> strike(world.between(0, 4)));
    for (int faults = world.between(0, 5); faults > 0; faults--) {
      world.after(world.between(0, STRIKING_MILLIS), () -> strike(world.between(0, 12)));
    }
    cluster.network.faultRate = world.oneOf(List.of(0.0, 0.0, 0.01, 0.05));
    lasts(STRIKING_MILLIS);
    while (world.clock.millis() <= healedMillis) {
      world.run(WATCH_EVERY_MILLIS);
      watch();
    }
    cluster.network.faultRate = 0;
    cluster.aggregators.forEach(aggregator -> aggregator.disk.crashAtChange(0));
  }

  private void watch() {
    for (SimulatedAggregator each : cluster.aggregators) {
      takenOver |= each.isUp() && each.node.takeoverStats().takenSlots() > 0;
    }
  }

  private void strike(int kind) {
    SimulatedAggregator victim = world.oneOf(cluster.aggregators);
    switch (kind) {
      case 0 -> stopFor(victim, anyDuration());
      case 1 -> victim.freeze(anyDuration());
      case 2 -> partition(victim);
      case 3 -> flap(victim);
      case 4 -> {
        mayLoseDeltas = true;
        leased.wipe(victim);
        world.after(anyDuration(), victim::start);
      }
      case 5 -> cutOneWay(victim.name, world.oneOf(cluster.aggregators).name);
      case 6 -> cutOneWay(world.oneOf(cluster.routers).name, victim.name);
      case 7 ->
          leased.partition(
              Set.of(world.oneOf(List.of(SimulatedArbiter.NAME, SimulatedStore.NAME))),
              Set.of(),
              anyDuration());
      case 8 -> victim.disk.crashAtChange(world.between(1, 200));
      case 9 -> {
        world.note(victim.name + " has a full disk");
        victim.disk.full(true);
        world.after(anyDuration(), () -> victim.disk.full(false));
      }
      case 10 -> restartWith(victim.index, world.chance(0.5));
      default -> {
        lasts(5_000);
        cluster.rescale(world.oneOf(List.of(2, 3, 3, 4, 4, 5, 5)));
      }
    }
  }

  private void restartWith(int index, boolean takeover) {
    world.note("aggregator-" + index + " gets takeover " + (takeover ? "on" : "off"));
    if (takeover) {
      leased.never.remove(index);
    } else {
      leased.never.add(index);
    }
    if (index < cluster.aggregators.size()) {
      leased.aggregator(index).kill();
    }
  }

  private void stopFor(SimulatedAggregator victim, int millis) {
    victim.stop();
    world.after(millis, victim::start);
  }

  /** It is back just as the others take over, and gone again just as they hand back. */
  private void flap(SimulatedAggregator victim) {
    int away = TAKEOVER_MILLIS + world.between(-500, 3_000);
    int back = world.between(200, 5_000);
    int again = world.between(500, TAKEOVER_MILLIS + 3_000);
    stopFor(victim, away);
    world.after(away + back, () -> stopFor(victim, again));
    lasts(away + back + again);
  }

  private void cutOneWay(String source, String target) {
    world.note(source + " cannot reach " + target);
    cluster.network.cut((from, to) -> from.equals(source) && to.equals(target), anyDuration());
  }

  private void partition(SimulatedAggregator victim) {
    List<String> others = new ArrayList<>(List.of(SimulatedStore.NAME, SimulatedArbiter.NAME));
    cluster.aggregators.forEach(each -> others.add(each.name));
    cluster.routers.forEach(each -> others.add(each.name));
    Set<String> side = new TreeSet<>(Set.of(victim.name));
    others.stream().filter(name -> world.chance(0.2)).forEach(side::add);
    // Two writers show best where both sides reach the store.
    leased.partition(
        side, world.chance(0.6) ? Set.of(SimulatedStore.NAME) : Set.of(), anyDuration());
  }

  private int anyDuration() {
    int millis = world.between(world.chance(0.3) ? 500 : TAKEOVER_MILLIS, LONGEST_FAULT_MILLIS);
    lasts(millis);
    return millis;
  }

  private void lasts(int millis) {
    healedMillis = Math.max(healedMillis, world.clock.millis() + millis);
  }
}
