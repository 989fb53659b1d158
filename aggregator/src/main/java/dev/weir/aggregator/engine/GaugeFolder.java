package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Gauge;
import dev.weir.common.drop.DropReason;
import org.jspecify.annotations.Nullable;

/** Folds the points and stale markers of gauges. */
final class GaugeFolder {
  private final Sample sample;
  private final OutputResolver resolver;
  private final Overflow overflow;

  GaugeFolder(Sample sample, OutputResolver resolver, Overflow overflow) {
    this.overflow = overflow;
    this.sample = sample;
    this.resolver = resolver;
  }

  void point() {
    if (Double.isNaN(sample.reader.value())) {
      sample.drop(DropReason.INVALID_VALUE, "NaN would hide the values of the other series");
    } else {
      add(resolver.admitted(), sample.reader.value());
      // The stand-in remembers that the series will have to be withdrawn.
      if (sample.overflows && resolver.standIn() != null) {
        overflow.unchanged(resolver.account());
      }
    }
  }

  void marker() {
    Output output = resolver.live();
    add(output, Double.NaN);
    if (output == null) {
      withdraw(resolver.account());
    }
  }

  private void add(@Nullable Output output, double value) {
    if (output == null) {
      return;
    }
    Gauge gauge = (Gauge) output.rollup();
    long window = sample.window(output);
    int series = gauge.find(sample.reader.series());
    if (series != Gauge.NONE) {
      if (gauge.add(output.plan().recipe(), series, window, sample.late, timeNanos(), value)) {
        sample.takenBy(output, window);
      }
    } else if (sample.hasRoomForSeries(output.account())) {
      withdraw(output.account());
      gauge.addSeries(sample.reader.series(), window, timeNanos(), value);
      sample.shard.addGaugeSeries(output);
      sample.takenBy(output, window);
    }
  }

  /** Keeps a series that has ended, or has got its own output, from counting as overflow too. */
  void withdraw(Account account) {
    if (!sample.recipe().overflow() && resolver.overflowedLately(account)) {
      sample.requireAlone();
      overflow.withdraw();
    }
  }

  // One point from a clock gone wild must not outrank all that follow it.
  private long timeNanos() {
    long timeNanos = sample.reader.timeNanos();
    long aheadMillis = timeNanos / Sample.NANOS_PER_MILLI - sample.nowMillis;
    return aheadMillis > sample.state.staleAfterMillis
        ? sample.nowMillis * Sample.NANOS_PER_MILLI
        : timeNanos;
  }
}
