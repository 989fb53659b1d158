package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Gauge;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.warning.internal.WarningKind;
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
      if (SenderClocks.corrects(sample, gauge.timeNanos(series))) {
        gauge.backdate(series, timeNanos());
      }
      if (sample.traits.replica != 0 && timeNanos() >= gauge.timeNanos(series)) {
        // After a handover to a slower clock, an earlier window may still be the former replica's.
        window = Math.max(window, gauge.newestWindow(series));
      }
      if (sample.traits.guessedType
          && gauge.onlyRises(series, value)
          && sample.recipe().aggregation() == Aggregation.SUM) {
        SeriesInfo info = output.metric().info();
        sample
            .state
            .drops
            .warnings()
            .raise(WarningKind.RISING_GAUGE, info.tenant(), info.family(), "");
      }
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

  /**
   * Ends a replica's share in a gauge: from the sample's window on, or else from its own newest.
   */
  void remove(Output output, long seriesHash, boolean fromThisWindow) {
    if (output.isLive() && output.rollup() instanceof Gauge gauge) {
      int series = gauge.find(seriesHash);
      if (series != Gauge.NONE) {
        long window = sample.window(output);
        gauge.endFrom(
            output.plan().recipe(),
            series,
            fromThisWindow ? window : Math.max(window, gauge.newestWindow(series)));
      }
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
