package dev.weir.cli.simulation;

import static dev.weir.cli.simulation.LeasedCluster.TAKEOVER_MILLIS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TakeoverSimulationTest {
  private static final long FIRST = Long.getLong("weir.simulation.first", 1);
  private static final int SEEDS = Integer.getInteger("weir.simulation.seeds", 100);
  private static final String ONE = "aggregator-1";

  @Test
  void neverASpikeAndNeverTwoWriters() {
    int takenOver = 0;
    for (long seed = FIRST; seed < FIRST + SEEDS; seed++) {
      takenOver += new TakeoverSimulation(seed, Unfencing.NONE).run().takenOver() ? 1 : 0;
    }
    assertThat(takenOver).as("runs with a takeover").isGreaterThanOrEqualTo(SEEDS / 5);
  }

  /** Each of these once failed. {@link LeftoversTest} keeps their cases as the runs drift. */
  @ParameterizedTest
  @ValueSource(longs = {1797, 2424, 3765, 4061, 4144, 4207, 4665, 5801, 6972, 7191, 9800})
  void rareSeedsPass(long seed) {
    assertThatNoException().isThrownBy(new TakeoverSimulation(seed, Unfencing.NONE)::run);
  }

  @Test
  void aSeedAlwaysGivesTheSameRun() {
    assertThat(new TakeoverSimulation(4, Unfencing.NONE).run())
        .isEqualTo(new TakeoverSimulation(4, Unfencing.NONE).run());
  }

  @Test
  void aLeaseThatNeverEndsIsNoticed() {
    bothSidesReachTheStore(Unfencing.NONE).assertNoSpike();

    assertThatThrownBy(bothSidesReachTheStore(Unfencing.LEASE_NEVER_ENDS)::assertNoSpike)
        .hasMessageContaining("two writers");
  }

  @Test
  void anOldQueueIsKeptFromTheStoreByItsFenceAlone() {
    queueOutlivesLease(Unfencing.NONE).assertNoSpike();

    assertThatThrownBy(queueOutlivesLease(Unfencing.QUEUE_IGNORES_LEASE)::assertNoSpike)
        .hasMessageContaining("out of order:");
  }

  @Test
  void oldHintsAreKeptFromMakingASpikeByTheirFenceAlone() {
    hintsPredateOwnersEnd(Unfencing.NONE).assertNoSpike();

    assertThatThrownBy(hintsPredateOwnersEnd(Unfencing.TAKER_IGNORES_OWNER)::assertNoSpike)
        .hasMessageContaining("excess of");
  }

  private static LeasedCluster bothSidesReachTheStore(Unfencing unfencing) {
    LeasedCluster leased = start(unfencing);
    leased.partition(Set.of(ONE), Set.of(SimulatedStore.NAME), 6 * TAKEOVER_MILLIS);
    leased.world.run(6 * TAKEOVER_MILLIS);
    leased.awaitReturn();
    leased.flush();
    return leased;
  }

  /** One loses the store, then its peers, and gets the store back first. */
  private static LeasedCluster queueOutlivesLease(Unfencing unfencing) {
    LeasedCluster leased = start(unfencing);
    cut(leased, ONE, SimulatedStore.NAME, 4 * TAKEOVER_MILLIS);
    leased.world.run(TAKEOVER_MILLIS);
    leased.partition(Set.of(ONE), Set.of(SimulatedStore.NAME), 10 * TAKEOVER_MILLIS);
    leased.world.run(10 * TAKEOVER_MILLIS);
    leased.awaitReturn();
    leased.flush();
    assertThat(leased.discarded() > 0).isEqualTo(unfencing == Unfencing.NONE);
    return leased;
  }

  /** A stand-in cannot deliver its hints, while their owner counts later points and then dies. */
  private static LeasedCluster hintsPredateOwnersEnd(Unfencing unfencing) {
    LeasedCluster leased = start(unfencing);
    cut(leased, "aggregator-2", ONE, 4 * TAKEOVER_MILLIS);
    cut(leased, "router-0", ONE, 3_000);
    cut(leased, "router-1", ONE, 3_000);
    leased.world.run(3 * TAKEOVER_MILLIS);
    leased.aggregator(1).stop();
    leased.world.run(3 * TAKEOVER_MILLIS);
    leased.flush();
    return leased;
  }

  private static LeasedCluster start(Unfencing unfencing) {
    var leased = new LeasedCluster(new World(1), 3, false, Set.of(), unfencing::applyTo);
    leased.addPod(true, Integer.MAX_VALUE);
    leased.world.run(TAKEOVER_MILLIS);
    return leased;
  }

  private static void cut(LeasedCluster leased, String source, String target, int millis) {
    leased.cluster.network.cut((from, to) -> from.equals(source) && to.equals(target), millis);
  }
}
