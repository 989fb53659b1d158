package dev.weir.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.lease.internal.TakeoverOptions;
import dev.weir.aggregator.node.NodeStats;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.ring.SlotSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/** A simulated cluster with takeover on, and senders that know which requests were in doubt. */
final class LeasedCluster {
  static final int TAKEOVER_MILLIS = 6_000;
  static final int REPORT_EVERY_MILLIS = 2_000;

  // Less than a router waits for an aggregator, and than a sender for a router.
  private static final int PROMPT_MILLIS = 1_000;

  private record Report(long sentMillis, Map<String, Double> added, boolean prompt) {}

  final World world;
  final SimulatedCluster cluster;

  /** The indexes of the aggregators that have takeover off from their next start. */
  final Set<Integer> never = new HashSet<>();

  private final List<Report> reports = new ArrayList<>();
  private final List<Sender> senders = new ArrayList<>();
  private boolean sending = true;

  LeasedCluster(long seed, int size, boolean withArbiter) {
    this(new World(seed), size, withArbiter, Set.of(), aggregator -> {});
  }

  LeasedCluster(
      World world,
      int size,
      boolean withArbiter,
      Set<Integer> offAtFirst,
      Consumer<SimulatedAggregator> setUp) {
    this.world = world;
    never.addAll(offAtFirst);
    SimulatedArbiter arbiter = new SimulatedArbiter(world);
    cluster =
        new SimulatedCluster(
            world,
            size,
            Sabotage.NONE,
            (network, aggregator) -> {
              // Steady clocks have their own origins, and rates that differ by up to 4%.
              long origin = world.clock.millis() - world.between(0, 1_000_000);
              int perMille = world.between(980, 1020);
              aggregator.takeover =
                  () ->
                      never.contains(aggregator.index)
                          ? new TakeoverOptions(0, world.clock, null)
                          : new TakeoverOptions(
                              TAKEOVER_MILLIS,
                              () -> (world.clock.millis() - origin) * perMille / 1000,
                              withArbiter ? arbiter.clientFor(aggregator, network) : null);
              setUp.accept(aggregator);
            });
    // One may be of a release that knows nothing of it.
    cluster.routers.get(0).followTakeovers();
    if (offAtFirst.isEmpty()) {
      cluster.routers.get(1).followTakeovers();
    }
  }

  SimulatedAggregator aggregator(int index) {
    return cluster.aggregators.get(index);
  }

  /** Starts a pod that reports steadily, so many times. */
  void addPod(boolean veteran, int reports) {
    Sender sender = new Sender(cluster.newPod(veteran), reports);
    senders.add(sender);
    sender.report();
  }

  /** Stops the process, and replaces its disk with an empty one. */
  void wipe(SimulatedAggregator aggregator) {
    aggregator.stop();
    world.note(aggregator.name + " loses its disk");
    aggregator.disk.copyFrom(new FakeDisk());
    aggregator.cold.copyFrom(new MemoryColdStore());
  }

  /**
   * Cuts these processes, and perhaps the store or the arbiter, off from all else but the shared.
   */
  void partition(Set<String> side, Set<String> shared, int millis) {
    world.note(side + " are cut off from all but " + shared + " for " + millis + " ms");
    cluster.network.cut(
        (from, to) -> side.contains(from) != side.contains(to) && !shared.contains(to), millis);
  }

  /** Runs until every aggregator writes just its own slots. */
  void awaitReturn() {
    for (int i = 0; i < 240 && !isWhole(); i++) {
      world.run(500);
    }
    assertThat(isWhole()).as(() -> "every slot is back home: " + describe()).isTrue();
  }

  /** Pauses the senders until all that they have sent is in the store. */
  void flush() {
    sending = false;
    for (int i = 0; i < 60 && !isDelivered(); i++) {
      world.run(500);
    }
    assertThat(isDelivered()).as(() -> "everything is delivered: " + describe()).isTrue();
    long skew =
        cluster.aggregators.stream()
            .mapToLong(each -> Math.abs(each.clockAheadMillis))
            .max()
            .orElse(0);
    world.run(7_000 + 2 * skew);
    sending = true;
  }

  /** Deltas may count twice where a request went to two aggregators. Nothing else may. */
  void assertNoSpike() {
    assertThat(cluster.store.faults).as("two writers, or one out of order").isEmpty();
    Map<String, Double> inDoubt = inDoubt();
    cluster
        .shortfalls()
        .forEach(
            (series, gap) ->
                assertThat(-gap)
                    .as(() -> "excess of " + series + ": " + cluster.store.samplesOf(series))
                    .isLessThanOrEqualTo(isDelta(series) ? inDoubt.getOrDefault(series, 0.0) : 0));
  }

  void assertNoDeltaLost() {
    cluster
        .shortfalls()
        .forEach(
            (series, gap) ->
                assertThat(isDelta(series) ? gap : 0)
                    .as(() -> "loss of " + series + ": " + cluster.store.samplesOf(series))
                    .isLessThanOrEqualTo(0));
  }

  /** Queued samples and handovers that a takeover cut off. */
  long discarded() {
    return cluster.aggregators.stream()
        .mapToLong(each -> each.drops.total(DropReason.TAKEN_OVER))
        .sum();
  }

  boolean anyAbsent() {
    return cluster.aggregators.stream()
        .anyMatch(each -> each.isUp() && !each.node.takeoverStats().absent().isEmpty());
  }

  /** What came twice: sent again for want of an answer, or repeated by the network. */
  private Map<String, Double> inDoubt() {
    TreeSet<Long> routedMillis = new TreeSet<>();
    for (Network.Message copied : cluster.network.copiedSamples()) {
      routedMillis.addAll(
          copied.hasHints() ? routedMillis(copied.bytes) : List.of(copied.sentMillis));
    }
    Map<String, Double> inDoubt = new TreeMap<>();
    for (Report report : reports) {
      long from = report.sentMillis();
      if (!report.prompt() || !routedMillis.subSet(from, from + PROMPT_MILLIS).isEmpty()) {
        report.added().forEach((series, amount) -> inDoubt.merge(series, amount, Double::sum));
      }
    }
    return inDoubt;
  }

  private static List<Long> routedMillis(byte[] hints) {
    List<Long> times = new ArrayList<>();
    Frame frame = new Frame();
    ShareReader share = new ShareReader();
    ByteReader in = new ByteReader(hints);
    MessageKind.read(in);
    in.skip(2 * Integer.BYTES);
    while (in.remaining() > 0) {
      frame.read(in);
      for (int at = frame.firstShare(); at < frame.end(); at = frame.shareAfter(at)) {
        share.wrap(hints, at);
        times.add(share.sentMillis());
      }
    }
    return times;
  }

  private static boolean isDelta(String series) {
    return series.contains("stepped_total");
  }

  private boolean isDelivered() {
    return senders.stream().noneMatch(sender -> sender.pod.isWaiting())
        && cluster.aggregators.stream()
            .filter(SimulatedProcess::isUp)
            .allMatch(each -> each.node.stats().hintBytes() == 0 && each.queued() == 0);
  }

  private boolean isWhole() {
    return !anyAbsent() && cluster.aggregators.stream().allMatch(this::isHome);
  }

  private boolean isHome(SimulatedAggregator aggregator) {
    if (!aggregator.isUp()) {
      return false;
    }
    NodeStats stats = aggregator.node.stats();
    return stats.ringSize() == cluster.ring.size()
        && stats.activeSlots() == SlotSet.ownedBy(aggregator.index, cluster.ring.size()).size()
        && stats.leavingSlots() + stats.missingSlots() + stats.gates() == 0
        && !stats.catchingUp();
  }

  private List<String> describe() {
    return cluster.aggregators.stream()
        .map(each -> "%n%s %s".formatted(each.node.stats(), each.node.takeoverStats()))
        .toList();
  }

  private final class Sender {
    final Pod pod;
    int reportsLeft;

    Sender(Pod pod, int reports) {
      this.pod = pod;
      this.reportsLeft = reports;
      pod.earliestResendMillis = PROMPT_MILLIS + 1;
    }

    void report() {
      if (!sending) {
        world.after(PROMPT_MILLIS, this::report);
      } else if (reportsLeft-- > 0) {
        Map<String, Double> added = new TreeMap<>(cluster.counted);
        pod.report();
        cluster.counted.forEach(
            (series, total) -> added.put(series, total - added.getOrDefault(series, 0.0)));
        long sentMillis = world.clock.millis();
        world.after(
            PROMPT_MILLIS,
            () -> {
              reports.add(new Report(sentMillis, added, !pod.isWaiting()));
              awaitAnswer(added.isEmpty());
            });
      }
    }

    private void awaitAnswer(boolean rests) {
      if (pod.isWaiting()) {
        world.after(PROMPT_MILLIS, () -> awaitAnswer(true));
      } else {
        world.after(REPORT_EVERY_MILLIS - (rests ? 0 : PROMPT_MILLIS), this::report);
      }
    }
  }
}
