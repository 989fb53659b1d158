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
import java.util.function.IntToDoubleFunction;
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
  private final ReplicaFilter replicas;
  private final Falls falls;
  private final IntToDoubleFunction valueOfRow = this::valueOf;

  NumberFolder(
      Sample sample,
      OutputResolver resolver,
      CounterDeltas judge,
      Overflow overflow,
      ReplicaFilter replicas,
      Falls falls) {
    this.replicas = replicas;
    this.falls = falls;
    this.overflow = overflow;
    this.sample = sample;
    this.reader = sample.reader;
    this.resolver = resolver;
    this.judge = judge;
  }

  CounterDeltas.Verdict cumulative() {
    CounterDeltas.Verdict verdict =
        isIncrement(reader.value()) ? judge() : CounterDeltas.Verdict.NOTHING;
    count(verdict);
    return verdict;
  }

  CounterDeltas.Verdict judge() {
    return judge.judge(CounterDeltas.Content.NUMBER, reader.value(), valueOfRow);
  }

  /** Adds what a counter's point adds, and gives its row the value to go on from. */
  void count(CounterDeltas.Verdict verdict) {
    if (verdict == CounterDeltas.Verdict.NOTHING) {
      return;
    }
    Shard shard = sample.shard;
    int row = judge.row();
    Output output = shard.outputOf(row);
    double value = reader.value();
    double before =
        verdict == CounterDeltas.Verdict.DIFFERENCE
            ? valueOf(row)
            : verdict == CounterDeltas.Verdict.WHOLE ? 0 : value;
    boolean afresh = verdict != CounterDeltas.Verdict.DIFFERENCE;
    boolean baseline = verdict == CounterDeltas.Verdict.BASELINE;
    if (falls.isDip(before, value)) {
      value = before;
      falls.dipped(output);
    } else if (value < before) {
      before = 0;
      afresh = true;
      falls.reset(shard.rows.key(row), output, sample.nowMillis);
    }
    ReplicaElection.Outcome outcome = replicas.judge(output, value, afresh);
    if (outcome == ReplicaElection.Outcome.CONTINUES) {
      before = replicas.election.formerSize();
      value = falls.isDip(before, value) ? before : value;
    }
    shard.rows.setValueBits(row, Double.doubleToRawLongBits(value));
    if (outcome == ReplicaElection.Outcome.IGNORED) {
      return;
    }
    baseline |= outcome == ReplicaElection.Outcome.BASELINE || value < before;
    shard.baselines += baseline ? 1 : 0;
    double added = baseline || (value > before && sample.dropIfTooLate()) ? 0 : value - before;
    if (output.isLive()) {
      add(output, added);
    } else {
      overflow.increment(output.account(), added, 1);
    }
  }

  private double valueOf(int row) {
    return Double.longBitsToDouble(sample.shard.rows.valueBits(row));
  }

  void delta() {
    if (isIncrement(reader.value()) && hasValidWeight() && !sample.dropIfTooLate()) {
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
    if (!isFinite(value) || !hasValidWeight() || sample.dropIfTooLate()) {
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
    boolean joins = rollup.lacksSeries(sample.inputSeries());
    if (joins && !sample.hasRoomForSeries(output.account())) {
      return;
    }
    rollup.addGrowth(sample.inputSeries(), sample.enter(output), reader.timeNanos(), amount);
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

  boolean isIncrement(double value) {
    return (value >= 0 && value <= Double.MAX_VALUE) || reject("not a finite, non-negative number");
  }

  boolean isFinite(double value) {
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
