package dev.weir.cli.simulation;

import static dev.weir.cli.simulation.LeasedCluster.REPORT_EVERY_MILLIS;
import static dev.weir.cli.simulation.LeasedCluster.TAKEOVER_MILLIS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.lease.internal.TakeoverStats;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.ring.SlotSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What takeover promises, one fault at a time. Tests with a flag run with an arbiter and without.
 */
class TakeoverTest {
  private static final int WINDOW_MILLIS = 2_000;
  private static final int LONG_MILLIS = 4 * TAKEOVER_MILLIS;
  private static final double ONE_REPORT = 5;

  private LeasedCluster leased;
  private World world;

  @ParameterizedTest
  @CsvSource({"3, 1, false", "3, 1, true", "9, 3, false", "9, 3, true"})
  void theOthersWriteForThoseThatAreGoneAndShareTheLoad(int size, int gone, boolean arbiter) {
    start(size, arbiter);
    for (int index = 1; index <= gone; index++) {
      leased.aggregator(index).stop();
    }
    long diedMillis = world.clock.millis();
    world.run(TAKEOVER_MILLIS + 2 * WINDOW_MILLIS);

    assertEverySeriesIsWrittenAfter(diedMillis + WINDOW_MILLIS);
    world.run(LONG_MILLIS);
    long hinted = hintedFrames();
    world.run(LONG_MILLIS);
    assertEverySeriesIsWrittenAfter(world.clock.millis() - 3 * WINDOW_MILLIS);
    assertThat(hintedFrames()).as("no stand-in is needed any more").isPositive().isEqualTo(hinted);
    double even = 65_536.0 * gone / size / (size - gone);
    assertThat(running())
        .allSatisfy(stats -> assertThat(stats.takenSlots() / even).isBetween(0.9, 1.1));
    assertThat(running()).allSatisfy(stats -> assertThat(stats.writesFor()).hasSize(gone));
    assertThat(leased.cluster.routers).allSatisfy(router -> assertThat(router.refusals).isZero());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void withItsDiskDeltasAreExactAndACumulativeSeriesLosesOneReport(boolean arbiter) {
    start(3, arbiter);
    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);
    leased.flush();
    assertThat(gaps("stepped").values()).as("the open window").anyMatch(gap -> gap > 0);

    long returnedMillis = world.clock.millis();
    leased.aggregator(1).start();
    finish();

    assertThat(gaps("stepped").values()).containsOnly(0.0);
    assertThat(gaps("").values()).allMatch(gap -> gap >= 0 && gap <= ONE_REPORT);
    assertNoResetAfter(returnedMillis);
  }

  @Test
  void withoutItsDiskItGetsTheTotalsOfTheOthers() {
    start(3, true);
    leased.wipe(leased.aggregator(1));
    world.run(LONG_MILLIS);
    leased.flush();
    Map<String, Double> gaps = gaps("");

    long returnedMillis = world.clock.millis();
    leased.aggregator(1).start();
    finish();

    assertThat(gaps("")).isEqualTo(gaps);
    assertNoResetAfter(returnedMillis);
  }

  @Test
  void hintsThatWaitedGoToTheirOwnWindows() {
    start(3, false);
    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);

    leased
        .cluster
        .store
        .series()
        .forEach(
            (series, samples) -> {
              List<Double> values = List.copyOf(samples.values());
              for (int i = 1; i < values.size(); i++) {
                // The zero holds back one window, and what came just before the fence joins it.
                assertThat(values.get(i) - values.get(i - 1))
                    .as(series + samples)
                    .isLessThanOrEqualTo(3 * ONE_REPORT);
              }
              assertThat(samples.size())
                  .as(series + samples)
                  .isGreaterThanOrEqualTo(
                      (int) (samples.lastKey() - samples.firstKey()) / WINDOW_MILLIS - 2);
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aShorterRestartIsExactEvenWhileAnotherIsAbsent(boolean arbiter) {
    start(5, arbiter);
    leased.aggregator(4).stop();
    world.run(LONG_MILLIS);
    leased.flush();
    Map<String, Double> gaps = gaps("");

    world.run(REPORT_EVERY_MILLIS);
    leased.aggregator(1).stop();
    world.run(TAKEOVER_MILLIS - 800);
    leased.aggregator(1).start();
    world.run(LONG_MILLIS);
    leased.flush();

    assertThat(gaps("")).isEqualTo(gaps);
    leased.assertNoSpike();
  }

  @Test
  void aClusterThatWasAllDownGoesOnExactly() {
    start(3, true);
    leased.cluster.aggregators.forEach(SimulatedProcess::stop);
    world.run(LONG_MILLIS);
    leased.cluster.aggregators.forEach(SimulatedProcess::start);
    finish();

    leased.cluster.assertExact();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMinorityTakesNothingOverAndWritesOnlyWithAnArbiter(boolean arbiter) {
    start(3, arbiter);
    leased.aggregator(1).stop();
    leased.aggregator(2).stop();
    world.run(LONG_MILLIS);

    assertThat(leased.anyAbsent()).isFalse();
    assertThat(leased.aggregator(0).node.stats().activeSlots())
        .isEqualTo(SlotSet.ownedBy(0, 3).size());
    assertThat(leased.aggregator(0).node.takeoverStats().fenced()).isEqualTo(!arbiter);
    leased.cluster.aggregators.forEach(SimulatedProcess::start);
    finish();
    leased.cluster.assertExact();
  }

  @Test
  void withoutTheArbiterAllGoOnAsTheyAre() {
    start(3, true);
    leased.partition(Set.of(SimulatedArbiter.NAME), Set.of(), 2 * LONG_MILLIS);
    world.run(LONG_MILLIS);
    assertEverySeriesIsWrittenAfter(world.clock.millis() - 2 * WINDOW_MILLIS);
    assertThat(running()).allMatch(TakeoverStats::arbiterFailing);

    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);
    assertThat(leased.anyAbsent()).isFalse();
    assertThat(running()).noneMatch(TakeoverStats::fenced);

    world.run(2 * TAKEOVER_MILLIS);
    assertThat(running()).allMatch(stats -> stats.takenSlots() > 0);
  }

  @Test
  void oneThatStillReachesTheArbiterIsNotTakenOver() {
    start(3, true);
    leased.partition(
        Set.of("aggregator-1"), Set.of(SimulatedArbiter.NAME, SimulatedStore.NAME), LONG_MILLIS);
    world.run(LONG_MILLIS - 1);

    assertThat(leased.anyAbsent()).isFalse();
    assertThat(running()).noneMatch(TakeoverStats::fenced);
  }

  @Test
  void whenATakerDiesTooTheRestTakeItAll() {
    start(5, true);
    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);
    leased.aggregator(2).stop();
    world.run(LONG_MILLIS);
    assertEverySeriesIsWrittenAfter(world.clock.millis() - 3 * WINDOW_MILLIS);

    leased.aggregator(1).start();
    world.run(LONG_MILLIS);
    leased.aggregator(2).start();
    finish();
    leased.assertNoDeltaLost();
  }

  @Test
  void aFormerDiskThatComesBackDoesNotWriteBesideItsSuccessor() {
    start(3, false);
    Runnable putBack = leased.aggregator(1).snapshot();
    leased.wipe(leased.aggregator(1));
    leased.aggregator(1).start();
    world.run(LONG_MILLIS);
    putBack.run();
    leased.aggregator(1).start();
    finish();

    assertEverySeriesIsWrittenAfter(world.clock.millis() - 5 * WINDOW_MILLIS);
  }

  @Test
  void oneThatWritesWithoutALeaseIsNeverTakenOver() {
    start(new LeasedCluster(new World(1), 3, true, Set.of(1), aggregator -> {}));
    leased.partition(Set.of("aggregator-1"), Set.of(SimulatedStore.NAME), LONG_MILLIS);
    world.run(LONG_MILLIS - 1);
    assertThat(leased.anyAbsent()).isFalse();

    finish();
    leased.cluster.assertExact();
  }

  @Test
  void turnedOffWhileItWasAwayItStillAsksFirst() {
    start(3, false);
    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);
    leased.never.add(1);
    leased.aggregator(1).start();
    finish();

    assertThat(gaps("stepped").values()).containsOnly(0.0);
    assertThat(leased.aggregator(1).node.takeoverStats().leased()).isFalse();
  }

  @Test
  void neverSendsNothingNewAndTakesNothingOver() {
    Set<MessageKind> sent = EnumSet.noneOf(MessageKind.class);
    start(
        new LeasedCluster(
            new World(1),
            3,
            true,
            Set.of(0, 1, 2),
            aggregator ->
                aggregator.transportFaults =
                    real ->
                        (address, message, length, timeout, reply) -> {
                          sent.add(MessageKind.read(new ByteReader(message)));
                          real.call(address, message, length, timeout, reply);
                        }));
    leased.aggregator(1).stop();
    world.run(LONG_MILLIS);
    leased.aggregator(1).start();
    finish();

    leased.cluster.assertExact();
    assertThat(sent).contains(MessageKind.HINTS).doesNotContain(MessageKind.LEASE);
  }

  private void start(int size, boolean arbiter) {
    start(new LeasedCluster(1, size, arbiter));
  }

  /** Ends just after a report was logged, with no request and no flush in flight. */
  private void start(LeasedCluster cluster) {
    leased = cluster;
    world = cluster.world;
    world.run(700);
    leased.addPod(true, Integer.MAX_VALUE);
    world.run(5 * REPORT_EVERY_MILLIS + 900);
  }

  private void finish() {
    world.run(1_000);
    leased.awaitReturn();
    world.run(3 * REPORT_EVERY_MILLIS);
    leased.flush();
    leased.assertNoSpike();
  }

  private long hintedFrames() {
    return leased.cluster.routers.stream().mapToLong(SimulatedRouter::hintedFrames).sum();
  }

  private List<TakeoverStats> running() {
    return leased.cluster.aggregators.stream()
        .filter(SimulatedProcess::isUp)
        .map(each -> each.node.takeoverStats())
        .toList();
  }

  private Map<String, Double> gaps(String metric) {
    Map<String, Double> gaps = new TreeMap<>(leased.cluster.shortfalls());
    gaps.keySet().removeIf(series -> !series.contains(metric));
    return gaps;
  }

  private void assertEverySeriesIsWrittenAfter(long millis) {
    assertThat(leased.cluster.store.series())
        .hasSameSizeAs(leased.cluster.counted)
        .allSatisfy(
            (series, samples) -> assertThat(samples.lastKey()).as(series).isGreaterThan(millis));
  }

  private void assertNoResetAfter(long millis) {
    leased
        .cluster
        .store
        .series()
        .forEach(
            (series, samples) ->
                assertThat(List.copyOf(samples.tailMap(samples.floorKey(millis)).values()))
                    .as(series)
                    .isSorted());
  }
}
