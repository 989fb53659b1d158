package dev.weir.aggregator.engine.shed;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.output.OutputTable;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.limits.Pools;
import dev.weir.common.limits.Priority;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;

/**
 * Chooses, before windows close, the outputs that stay unwritten. Outputs are spread evenly over
 * the slots, so each aggregator does this alone, for its slots' part of the capacity.
 */
public final class Shedder {
  private static final int PRIORITIES = Priority.values().length;

  private final List<OutputTable> tables;
  private final Labels labels = new Labels();
  private Pools pools = Pools.NONE;
  private List<PoolReport> reports = List.of();
  private long decidedFor;
  private long digest;

  public Shedder(List<OutputTable> tables) {
    this.tables = tables;
  }

  public List<PoolReport> reports() {
    return reports;
  }

  public void decide(Pools current, SlotSet slots) {
    if (!current.equals(pools)) {
      pools = current;
      reports = List.of();
      decidedFor = 0;
      tables.forEach(table -> table.forEach(Output::leavePool));
    }
    if (!pools.isEmpty() && hasChanged(slots)) {
      List<PoolLoad> loads = census(slots);
      loads.forEach(PoolLoad::applyThresholds);
      Load capacity = capacity().part(fraction(slots));
      share(loads, capacity, Load::series, Load::ofSeries);
      share(loads, capacity, Load::samplesPerSecond, r -> new Load(Double.POSITIVE_INFINITY, r));
      if (pools.enforce()) {
        loads.forEach(PoolLoad::silenceShed);
      }
      reports = loads.stream().map(PoolLoad::report).toList();
    }
  }

  /** Passed series close windows often, and mostly the outputs are the same as last time. */
  private boolean hasChanged(SlotSet slots) {
    digest = slots.size();
    forEachLive(
        slots,
        output -> {
          long cost = Double.doubleToLongBits(output.samplesPerSecond()) + output.series();
          digest += Hashes.combine(output.identity() + output.bornSeconds(), cost + output.rank());
        });
    boolean changed = digest != decidedFor;
    decidedFor = digest;
    return changed;
  }

  private List<PoolLoad> census(SlotSet slots) {
    List<PoolLoad> loads =
        pools.all().stream().map(pool -> new PoolLoad(pool, capacity(), fraction(slots))).toList();
    forEachLive(
        slots,
        output -> {
          if (output.rank() == Output.NO_RANK) {
            output.rank(rankOf(output));
          }
          output.shed(false);
          loads.get(output.rank() / PRIORITIES).rank(output.rank() % PRIORITIES).add(output);
        });
    return loads;
  }

  /** Takes what is over the capacity from the pools over their share, in step with how far. */
  private static void share(
      List<PoolLoad> loads,
      Load capacity,
      ToDoubleFunction<Load> measure,
      DoubleFunction<Load> asBound) {
    ToDoubleFunction<PoolLoad> kept = load -> measure.applyAsDouble(load.kept());
    ToDoubleFunction<PoolLoad> over =
        load -> Math.max(0, kept.applyAsDouble(load) - measure.applyAsDouble(load.allowance()));
    double excess = loads.stream().mapToDouble(kept).sum() - measure.applyAsDouble(capacity);
    double allOver = loads.stream().mapToDouble(over).sum();
    for (PoolLoad load : loads) {
      if (excess > 0 && over.applyAsDouble(load) > 0) {
        double penalty = over.applyAsDouble(load) * Math.min(1, excess / allOver);
        load.cut(Priority.HIGH, asBound.apply(kept.applyAsDouble(load) - penalty));
      }
    }
  }

  private int rankOf(Output output) {
    labels.clear();
    byte[] encoded = output.labels();
    labels.putEncoded(encoded, 0, encoded.length);
    int pool = pools.poolOf(output.metric().tenant(), labels);
    return pool * PRIORITIES + pools.all().get(pool).priorityOf(labels).ordinal();
  }

  private Load capacity() {
    return new Load(pools.series(), pools.samplesPerSecond());
  }

  private static double fraction(SlotSet slots) {
    return (double) slots.size() / Slots.COUNT;
  }

  private void forEachLive(SlotSet slots, Consumer<Output> action) {
    for (OutputTable table : tables) {
      table.forEach(
          output -> {
            if (output.isLive() && slots.contains(output.slot())) {
              action.accept(output);
            }
          });
    }
  }
}
