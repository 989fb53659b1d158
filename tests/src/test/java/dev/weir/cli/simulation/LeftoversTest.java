package dev.weir.cli.simulation;

import static dev.weir.cli.simulation.LeasedCluster.REPORT_EVERY_MILLIS;
import static dev.weir.cli.simulation.LeasedCluster.TAKEOVER_MILLIS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.ring.Ring;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one fault leaves behind and a second one meets: old hints, queues and word of leases. */
class LeftoversTest {
  private static final int LONG_MILLIS = 4 * TAKEOVER_MILLIS;
  private static final Set<Integer> ALL_OFF = Set.of(0, 1, 2, 3, 4);

  private final World world = new World(1);
  private LeasedCluster leased;

  @ParameterizedTest
  @ValueSource(ints = {0, -20_000, 20_000})
  void anOldHintIsNoBaselineAfterADiskIsLost(int clockAheadMillis) {
    start(3, ALL_OFF);
    holdAnOldHintForOne();
    leased.wipe(leased.aggregator(1));
    leased.aggregator(1).clockAheadMillis = clockAheadMillis;
    leased.aggregator(1).start();
    world.run(LONG_MILLIS);

    finishAndGoOnExactly();
  }

  @Test
  void anOldHintIsNoBaselineAfterADiskIsRestored() {
    start(3, ALL_OFF);
    Runnable putBack = leased.aggregator(1).snapshot();
    holdAnOldHintForOne();
    putBack.run();
    leased.aggregator(1).start();

    finishAndGoOnExactly();
  }

  @ParameterizedTest
  @ValueSource(strings = {"checkpoints", "log"})
  void anOldHintIsNoBaselineAfterFilesAreLost(String directory) {
    start(3, ALL_OFF);
    holdAnOldHintForOne();
    leased.aggregator(1).stop();
    FakeDisk files = leased.aggregator(1).disk.directory(directory);
    files.list().forEach(files::delete);
    leased.aggregator(1).start();

    finishAndGoOnExactly();
  }

  @Test
  void anOldHintIsNoBaselineOnceItsOwnerHasTimedOut() {
    leased =
        new LeasedCluster(world, 3, false, ALL_OFF, each -> each.handoverTimeoutMillis = 10_000);
    leased.addPod(true, Integer.MAX_VALUE);
    world.run(TAKEOVER_MILLIS);
    cut("aggregator-0", "aggregator-2", LONG_MILLIS);
    leased.cluster.routers.forEach(router -> cut(router.name, "aggregator-2", 3_000));
    world.run(3 * TAKEOVER_MILLIS);
    leased.aggregator(2).stop();
    leased.cluster.rescale(2);
    world.run(LONG_MILLIS);
    leased.flush();

    assertThat(leased.aggregator(0).node.stats().missingSlots()).isZero();
    leased.assertNoSpike();
  }

  @Test
  void hintsThatWereOnTheirWayAsTheRingChangedAreNotSentAgain() {
    start(3, ALL_OFF);
    SimulatedAggregator standIn = leased.aggregator(2);
    Ring four = new Ring(List.of("aggregator-0", "aggregator-1", "aggregator-2", "aggregator-3"));
    standIn.transportFaults =
        real ->
            (address, message, length, timeout, reply) -> {
              real.call(address, message, length, timeout, reply);
              boolean hints = MessageKind.read(new ByteReader(message)) == MessageKind.HINTS;
              if (hints && length > 100 && leased.aggregator(1).isUp() && standIn.ring != four) {
                standIn.learn(four);
              }
            };
    standIn.stop();
    standIn.start();
    world.run(TAKEOVER_MILLIS);
    leased.aggregator(1).stop();
    world.run(TAKEOVER_MILLIS);
    leased.aggregator(1).start();
    world.run(2 * TAKEOVER_MILLIS);
    assertThat(standIn.ring).isSameAs(four);
    leased.wipe(leased.aggregator(1));
    leased.cluster.rescale(4);
    leased.aggregator(1).start();
    world.run(TAKEOVER_MILLIS);

    finishAndGoOnExactly();
  }

  @Test
  void slotsThatBeginAnewWaitForTheQueueOfTheirFormerHolder() {
    start(3, ALL_OFF);
    for (int giver = 0; giver < 3; giver++) {
      cut("aggregator-" + giver, SimulatedStore.NAME, 2 * LONG_MILLIS);
    }
    world.run(TAKEOVER_MILLIS);
    leased.cluster.rescale(4);
    world.run(3 * TAKEOVER_MILLIS);
    assertThat(leased.aggregator(3).node.stats().gates()).isPositive();
    leased.wipe(leased.aggregator(3));
    leased.aggregator(3).start();
    world.run(LONG_MILLIS);

    finishAndGoOnExactly();
  }

  @Test
  void aLeaseEndsOnlyOnceTheWholeRingKnows() {
    start(3, Set.of());
    separateOneFromTwo();
    leased.never.add(2);
    leased.aggregator(2).stop();
    leased.aggregator(2).start();
    world.run(LONG_MILLIS - 1);
    assertThat(leased.aggregator(2).node.takeoverStats().leased()).isTrue();

    finishAndGoOnExactly();
    assertThat(leased.aggregator(2).node.takeoverStats().leased()).isFalse();
    leased.cluster.assertExact();
  }

  @Test
  void oldWordOfALeaseTakesNothingFromASuccessorWithoutOne() {
    start(3, Set.of());
    leased.wipe(leased.aggregator(2));
    world.run(LONG_MILLIS);
    separateOneFromTwo();
    leased.never.add(2);
    leased.aggregator(2).start();
    world.run(TAKEOVER_MILLIS);
    for (int millis = TAKEOVER_MILLIS; millis < LONG_MILLIS; millis += 100) {
      assertThat(leased.aggregator(0).node.takeoverStats().absent()).isEmpty();
      world.run(100);
    }

    finishAndGoOnExactly();
  }

  @Test
  void votersThatAShrinkLeftOutAreStillAsked() {
    start(5, Set.of(0, 2, 3, 4));
    assertThat(leased.aggregator(1).node.takeoverStats().leased()).isTrue();
    leased.cluster.rescale(2);
    world.run(LONG_MILLIS);

    finishAndGoOnExactly();
    leased.cluster.assertExact();
  }

  @Test
  void hintsOutliveAShrinkToMembersThatAreAllAbsent() {
    start(5, Set.of());
    leased.aggregator(0).stop();
    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);
    leased.cluster.routers.forEach(router -> cut(router.name, "aggregator-2", LONG_MILLIS));
    cut("aggregator-3", "aggregator-2", 2 * TAKEOVER_MILLIS);
    world.run(TAKEOVER_MILLIS);
    assertThat(leased.aggregator(3).node.stats().hintBytes()).isPositive();
    leased.cluster.rescale(2);
    world.run(TAKEOVER_MILLIS);
    leased.aggregator(0).start();
    leased.aggregator(1).start();
    world.run(LONG_MILLIS);

    finishAndGoOnExactly();
    leased.assertNoDeltaLost();
  }

  private void start(int size, Set<Integer> off) {
    leased = new LeasedCluster(world, size, false, off, aggregator -> {});
    leased.addPod(true, Integer.MAX_VALUE);
    world.run(TAKEOVER_MILLIS);
  }

  /** Its stand-in cannot deliver a point, while it goes on to count later ones. */
  private void holdAnOldHintForOne() {
    cut("aggregator-2", "aggregator-1", 3 * TAKEOVER_MILLIS);
    leased.cluster.routers.forEach(router -> cut(router.name, "aggregator-1", 3_000));
    world.run(3 * TAKEOVER_MILLIS - 1);
    assertThat(leased.aggregator(2).node.stats().hintBytes()).isPositive();
  }

  private void separateOneFromTwo() {
    cut("aggregator-1", "aggregator-2", LONG_MILLIS);
    cut("aggregator-2", "aggregator-1", LONG_MILLIS);
  }

  private void cut(String source, String target, int millis) {
    leased.cluster.network.cut((from, to) -> from.equals(source) && to.equals(target), millis);
  }

  private void finishAndGoOnExactly() {
    world.run(1_000);
    leased.awaitReturn();
    world.run(3 * REPORT_EVERY_MILLIS);
    leased.flush();
    leased.assertNoSpike();
    Map<String, Double> gaps = leased.cluster.shortfalls();
    world.run(3 * REPORT_EVERY_MILLIS);
    leased.flush();
    assertThat(leased.cluster.shortfalls()).isEqualTo(gaps);
  }
}
