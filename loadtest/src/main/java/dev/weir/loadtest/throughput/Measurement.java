package dev.weir.loadtest.throughput;

import dev.weir.loadtest.console.Progress;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.throughput.Result.Spread;
import dev.weir.loadtest.throughput.Result.Tier;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Shape;
import java.util.List;
import org.HdrHistogram.Histogram;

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
  private final Traffic traffic;
  private final Settling settling;

  Measurement(Workload work, Target target, CheckingSink sink, Progress progress) {
    this.work = work;
    this.target = target;
    this.sink = sink;
    this.progress = progress;
    shape = work.shape();
    fleet = new Fleet(shape, work.protocol, work.churn, Fleet.FirstReport.ZERO);
    traffic = target.connect(fleet, work);
    settling = new Settling(work.interval);
  }

  Result run() {
    long idleBytes = target.aggregators().stream().mapToLong(Child::residentBytes).sum();
    warmUp();

    sink.takeLagMillis();
    double routerBefore = cpuSeconds(target.routers());
    double aggregatorBefore = cpuSeconds(target.aggregators());
    double samplesPerSecond = sendMeasuredRounds();
    settling.await(sent(), this::written);
    // Scrapes go on, so they are counted at the same moment as the CPU.
    long samples = traffic.phaseSamples();
    Tier router = tier(target.routers(), routerBefore, samples);
    Tier aggregator = tier(target.aggregators(), aggregatorBefore, samples);
    settling.confirm(sent(), this::written, sink.ledger(), target::drops);

    Histogram ackMicros = traffic.takeAckMicros();
    return new Result(
        target.name(),
        shape.series(),
        outputs(),
        sent(),
        samples,
        traffic.resends(),
        samplesPerSecond,
        (double) samples / (router.cpuSeconds() + aggregator.cpuSeconds()),
        target.routers().isEmpty() ? null : router,
        aggregator,
        (double) (aggregator.peakResidentBytes() - idleBytes) / (double) shape.series(),
        ackMicros == null ? null : Spread.of(ackMicros, 1000),
        Spread.of(sink.takeLagMillis(), 1));
  }

  @Override
  public void close() {
    traffic.close();
  }

  private void warmUp() {
    // With every output in the store at 0, even a target that writes no zeros of its own is exact.
    progress.say("%s: introducing %,d series", target.name(), shape.series());
    traffic.round();
    settling.await(work.writtenSeries(), () -> (double) outputs());
    Settling.requireEqual(
        "number of outputs", work.writtenSeries(), (double) outputs(), target::drops);

    traffic.beginPhase();
    for (int round = 1; round <= work.warmUpRounds; round++) {
      traffic.round();
      progress.tick("%s: warming up, round %d of %d", target.name(), round, work.warmUpRounds);
    }
    settling.await(sent(), this::written);
    Settling.requireEqual("total", sent(), written(), target::drops);
  }

  /** Returns the samples a second. */
  private double sendMeasuredRounds() {
    progress.say("%s: measuring", target.name());
    traffic.beginPhase();
    long startNanos = System.nanoTime();
    int rounds = 0;
    do {
      traffic.round();
      rounds++;
      progress.tick(
          "%s: round %d, %,.0f samples a second",
          target.name(), rounds, (double) traffic.phaseSamples() / Waits.secondsSince(startNanos));
    } while (!work.isOver(rounds, Waits.since(startNanos)));
    double seconds = Waits.secondsSince(startNanos);
    progress.say("%s: waiting for the store to reach %,d", target.name(), sent());
    return (double) traffic.phaseSamples() / seconds;
  }

  private Tier tier(List<Child> processes, double cpuSecondsBefore, long samples) {
    double cpuSeconds = cpuSeconds(processes) - cpuSecondsBefore;
    return new Tier(
        cpuSeconds,
        (double) samples / cpuSeconds,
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
