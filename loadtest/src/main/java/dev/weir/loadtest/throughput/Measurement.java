package dev.weir.loadtest.throughput;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.throughput.Result.Spread;
import dev.weir.loadtest.throughput.Result.Tier;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Shape;
import java.util.List;

/**
 * One workload on one target. CPU is counted from the first measured request until the store has
 * the whole total, so work that a target puts off is counted too.
 */
final class Measurement implements AutoCloseable {
  private final Workload work;
  private final Target target;
  private final CheckingSink sink;
  private final Progress progress;
  private final Shape shape;
  private final Fleet fleet;
  private final Generator generator;
  private final Settling settling;

  Measurement(Workload work, Target target, CheckingSink sink, Progress progress) {
    this.work = work;
    this.target = target;
    this.sink = sink;
    this.progress = progress;
    shape = work.shape();
    fleet = new Fleet(shape, work.protocol, work.churn, Fleet.FirstReport.ZERO);
    generator = new Generator(fleet, List.of(target.connect()), work.pace());
    settling = new Settling(work.interval);
  }

  Result run() {
    long idleBytes = target.aggregators().stream().mapToLong(Child::residentBytes).sum();
    warmUp();

    sink.takeLagMillis();
    double routerBefore = cpuSeconds(target.routers());
    double aggregatorBefore = cpuSeconds(target.aggregators());
    double seconds = sendMeasuredRounds();
    settling.await(sent(), this::written);
    Tier router = tier(target.routers(), routerBefore);
    Tier aggregator = tier(target.aggregators(), aggregatorBefore);
    settling.confirm(sent(), this::written, sink.ledger(), target::drops);

    double samples = (double) generator.phaseSamples();
    return new Result(
        target.name(),
        shape.series(),
        outputs(),
        sent(),
        generator.phaseSamples(),
        generator.resends(),
        samples / seconds,
        samples / (router.cpuSeconds() + aggregator.cpuSeconds()),
        target.routers().isEmpty() ? null : router,
        aggregator,
        (double) (aggregator.peakResidentBytes() - idleBytes) / (double) shape.series(),
        work.protocol == Protocol.STATSD ? null : Spread.of(generator.takeAckMicros(), 1000),
        Spread.of(sink.takeLagMillis(), 1));
  }

  @Override
  public void close() {
    generator.close();
  }

  private void warmUp() {
    // With every output in the store at 0, even a target that writes no zeros of its own is exact.
    progress.say("%s: introducing %,d series", target.name(), shape.series());
    generator.round();
    settling.await(shape.outputs(), () -> (double) outputs());
    Settling.requireEqual("number of outputs", shape.outputs(), (double) outputs(), target::drops);

    generator.beginPhase();
    for (int round = 1; round <= work.warmUpRounds; round++) {
      generator.round();
      progress.tick("%s: warming up, round %d of %d", target.name(), round, work.warmUpRounds);
    }
    settling.await(sent(), this::written);
    Settling.requireEqual("total", sent(), written(), target::drops);
  }

  /** Returns how many seconds that took. */
  private double sendMeasuredRounds() {
    progress.say("%s: measuring", target.name());
    generator.beginPhase();
    long startNanos = System.nanoTime();
    int rounds = 0;
    do {
      generator.round();
      rounds++;
      progress.tick(
          "%s: round %d, %,.0f samples a second",
          target.name(),
          rounds,
          (double) generator.phaseSamples() / Waits.secondsSince(startNanos));
    } while (!work.isOver(rounds, Waits.since(startNanos)));
    double seconds = Waits.secondsSince(startNanos);
    progress.say("%s: waiting for the store to reach %,d", target.name(), sent());
    return seconds;
  }

  private Tier tier(List<Child> processes, double cpuSecondsBefore) {
    double cpuSeconds = cpuSeconds(processes) - cpuSecondsBefore;
    return new Tier(
        cpuSeconds,
        (double) generator.phaseSamples() / cpuSeconds,
        processes.stream().mapToLong(Child::peakResidentBytes).sum());
  }

  private static double cpuSeconds(List<Child> processes) {
    return processes.stream().mapToDouble(Child::cpuSeconds).sum();
  }

  private long sent() {
    return fleet.total(work.points);
  }

  private double written() {
    return target.written(sink.ledger(), work.points);
  }

  private long outputs() {
    return target.outputs(sink.ledger(), work.points);
  }
}
