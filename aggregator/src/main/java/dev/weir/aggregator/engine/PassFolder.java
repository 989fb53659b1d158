package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Passed;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.SampleType;

/** Queues the samples of series that are written as they came. */
final class PassFolder {
  /** Stores refuse a whole request for one timestamp that is further ahead. */
  static final long MAX_AHEAD_MILLIS = 10 * 60_000;

  private final Sample sample;
  private final OutputResolver resolver;
  private final GaugeFolder gauges;

  PassFolder(Sample sample, OutputResolver resolver, GaugeFolder gauges) {
    this.sample = sample;
    this.resolver = resolver;
    this.gauges = gauges;
  }

  /** Returns false if the series has no output, and may have to be found in the overflow series. */
  boolean add() {
    long timeMillis = sample.reader.timeNanos() / Sample.NANOS_PER_MILLI;
    if (timeMillis <= 0 || timeMillis - sample.nowMillis > MAX_AHEAD_MILLIS) {
      sample.drop(DropReason.INVALID_POINT, "its time is missing or over ten minutes ahead");
      return true;
    }
    boolean stale = sample.isStale();
    Output output = stale ? resolver.livePassed() : resolver.admitted();
    if (output == null) {
      return !stale && !sample.overflows;
    }
    boolean hasStart = sample.recipe().type() != SampleType.GAUGE;
    long startMillis = hasStart ? sample.startNanos() / Sample.NANOS_PER_MILLI : 0;
    Passed passed = (Passed) output.rollup();
    if (stale && passed.isUnused()) {
      return true;
    }
    if (sample.recipe().type() == SampleType.GAUGE && passed.isUnused()) {
      gauges.withdraw(output.account());
    }
    int op = stale ? Op.STALE : sample.op;
    int waitingBytes = passed.waitingBytes();
    switch (passed.add(op, sample.reader, timeMillis, startMillis, sample.mayGrow(output))) {
      case QUEUED -> {
        sample.enter(output);
        output.markActive(timeMillis);
      }
      case REPEATED -> {}
      case OUT_OF_ORDER -> sample.drop(DropReason.OUT_OF_ORDER, "that time is already taken");
      case FULL -> sample.drop(DropReason.QUEUE_FULL, "too many of its samples are waiting");
      case NO_MEMORY -> sample.drop(DropReason.MEMORY_LIMIT, "no room for it to wait in");
    }
    if (passed.waitingBytes() != waitingBytes || passed.backlogBytes() > 0) {
      output.settleAccount();
    }
    return true;
  }
}
