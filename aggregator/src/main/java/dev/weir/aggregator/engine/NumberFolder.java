package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.cell.Measurements;
import dev.weir.aggregator.engine.cell.Members;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.NativeHistogram;
import dev.weir.aggregator.engine.rollup.Rollup;
import dev.weir.aggregator.engine.rollup.SetSize;
import dev.weir.aggregator.engine.rollup.Statistic;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.ShareReader;
import org.jspecify.annotations.Nullable;

/** Folds samples that have one value, other than gauges. */
final class NumberFolder {
  // More than any sample rate gives, and little enough that sums of weights stay finite.
  private static final double MAX_WEIGHT = 0x1p64;

  private final Sample sample;
  private final ShareReader reader;
  private final OutputResolver resolver;
  private final CounterDeltas judge;
  private final Overflow overflow;

  NumberFolder(Sample sample, OutputResolver resolver, CounterDeltas judge, Overflow overflow) {
    this.overflow = overflow;
    this.sample = sample;
    this.reader = sample.reader;
    this.resolver = resolver;
    this.judge = judge;
  }

  void cumulative() {
    double value = reader.value();
    if (!isIncrement(value)) {
      return;
    }
    CounterDeltas.Verdict verdict = judge.judge(CounterDeltas.Content.NUMBER, value);
    if (verdict == CounterDeltas.Verdict.NOTHING) {
      return;
    }
    Shard shard = sample.shard;
    int row = judge.row();
    double added = value;
    if (verdict == CounterDeltas.Verdict.DIFFERENCE) {
      double before = Double.longBitsToDouble(shard.rows.valueBits(row));
      added = value < before ? value : value - before;
    } else if (verdict == CounterDeltas.Verdict.BASELINE) {
      added = 0;
      shard.baselines++;
    }
    shard.rows.setValueBits(row, Double.doubleToRawLongBits(value));
    Output output = shard.outputOf(row);
    if (output.isLive()) {
      add(output, added);
    } else {
      overflow.increment(output.account(), added, 1);
    }
  }

  void delta() {
    if (isIncrement(reader.value()) && hasValidWeight()) {
      boolean counting = sample.recipe().aggregation() == Aggregation.COUNT_SAMPLES;
      Output output = resolver.admitted();
      add(output, counting ? reader.weight() : reader.value());
      if (sample.overflows) {
        overflow.increment(resolver.account(), reader.value(), reader.weight());
      }
    }
  }

  void change() {
    if (isFinite(reader.value())) {
      add(resolver.admittedOr(overflow), reader.value());
    }
  }

  void measurement() {
    double value = reader.value();
    double weight = reader.weight();
    if (!isFinite(value) || !hasValidWeight()) {
      return;
    }
    switch (sample.recipe().aggregation()) {
      case SUM ->
          add(isIncrement(value * weight) ? resolver.admittedOr(overflow) : null, value * weight);
      case SIGNED_SUM ->
          add(isFinite(value * weight) ? resolver.admittedOr(overflow) : null, value * weight);
      case COUNT_SAMPLES, RATE, INCREASE -> add(resolver.admittedOr(overflow), weight);
      default -> record(resolver.admittedOr(overflow), value, weight);
    }
  }

  void member() {
    Output output = resolver.admittedOr(overflow);
    if (output != null) {
      SetSize rollup = (SetSize) output.rollup();
      Members cell = rollup.cell(sample.enter(output));
      if (rollup.isFull(cell)
          && !sample.mayGrow(output)
          && !cell.hasPlaceFor(reader.memberHash())) {
        sample.drop(DropReason.MEMORY_LIMIT, "no room for another member");
        return;
      }
      cell.add(reader.memberHash());
      if (rollup.outgrewRoom(cell)) {
        output.settleAccount();
      }
    }
  }

  private void add(@Nullable Output output, double amount) {
    if (output == null) {
      return;
    }
    Rollup rollup = output.rollup();
    boolean joins = rollup.lacksSeries(reader.series());
    if (joins && !sample.hasRoomForSeries(output.account())) {
      return;
    }
    rollup.addGrowth(reader.series(), sample.enter(output), reader.timeNanos(), amount);
    if (joins) {
      sample.shard.addGaugeSeries(output);
    }
  }

  private void record(@Nullable Output output, double value, double weight) {
    if (output == null) {
      return;
    }
    long window = sample.enter(output);
    if (output.rollup() instanceof NativeHistogram histogram) {
      histogram.cell(window).record(value, weight);
    } else {
      Statistic rollup = (Statistic) output.rollup();
      Measurements cell = rollup.cell(window);
      if (rollup.isFull(cell) && !sample.mayGrow(output) && !cell.hasPlaceFor(value)) {
        sample.drop(DropReason.MEMORY_LIMIT, "no room for another distinct value");
        return;
      }
      cell.record(value, weight, reader.timeNanos());
      if (rollup.outgrewRoom(cell)) {
        output.settleAccount();
      }
    }
  }

  private boolean isIncrement(double value) {
    return (value >= 0 && value <= Double.MAX_VALUE) || reject("not a finite, non-negative number");
  }

  private boolean isFinite(double value) {
    return Double.isFinite(value) || reject("not a finite number");
  }

  private boolean hasValidWeight() {
    return (reader.weight() > 0 && reader.weight() <= MAX_WEIGHT) || reject("a bad sample rate");
  }

  private boolean reject(String why) {
    sample.drop(DropReason.INVALID_VALUE, why);
    return false;
  }
}
