package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.limit.Relay;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Kind;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.ring.SlotSet;
import org.jspecify.annotations.Nullable;

/**
 * Saves what can still be used of slots that others have taken over. The totals are worthless, as
 * the others began from zero, but increments that were never written can be added at any time. They
 * leave through the outbox as deltas, just as if a sender had been late.
 */
final class Salvage {
  private final EngineState state;
  private final HistogramPoint point = new HistogramPoint();
  private final ByteWriter address = new ByteWriter();

  Salvage(EngineState state) {
    this.state = state;
  }

  /** See {@link Engine#salvage}. */
  boolean from(SlotSet slots) {
    for (Shard shard : state.shards) {
      for (int i = 0; i < shard.outputs.size(); i++) {
        Output output = shard.outputs.get(i);
        if (state.outbox.isCrowded()) {
          return false;
        } else if (slots.contains(output.slot()) && output.hasState()) {
          move(output);
        }
      }
    }
    return true;
  }

  private void move(Output output) {
    long timeNanos = state.nowMillis * Sample.NANOS_PER_MILLI;
    double amount = output.rollup().takeUnwritten();
    boolean isHistogram = output.rollup().takeUnwritten(point);
    Relay relay = amount != 0 || isHistogram ? relayFor(output) : null;
    if (relay != null && isHistogram) {
      relay.histogram(timeNanos, 0, point);
    } else if (relay != null) {
      boolean counting = output.plan().recipe().aggregation() == Aggregation.COUNT_SAMPLES;
      relay.number(timeNanos, 0, amount, counting ? amount : 1);
    }
  }

  private @Nullable Relay relayFor(Output output) {
    Recipe recipe = forIncrements(output.plan());
    if (recipe == null) {
      return null;
    }
    SeriesInfo info = output.metric().info();
    address.clear();
    address.putSized(recipe.encode());
    address.putString(info.tenant());
    address.putSized(output.labels());
    address.putString(info.help());
    address.putString(info.unit());
    return state.outbox.relay(address);
  }

  /** A recipe for the same output that takes deltas. Null for a count of series, which has none. */
  private static @Nullable Recipe forIncrements(Plan plan) {
    Recipe recipe = plan.recipe();
    Aggregation aggregation = recipe.aggregation();
    if (recipe.type() == SampleType.SUMMARY) {
      // There are no delta summaries but those on their way to an overflow series.
      return recipe.forOverflow();
    } else if (plan.kind() == Kind.CLASSIC_HISTOGRAM) {
      return recipe.as(SampleType.DELTA_HISTOGRAM, Aggregation.HISTOGRAM);
    } else if (plan.kind() == Kind.NATIVE_HISTOGRAM) {
      return recipe.as(SampleType.DELTA_EXPONENTIAL, Aggregation.HISTOGRAM);
    } else if (plan.kind() == Kind.LEVEL || aggregation == Aggregation.SIGNED_SUM) {
      return recipe;
    }
    return switch (aggregation) {
      case COUNT -> null;
      case COUNT_SAMPLES -> recipe.as(SampleType.DELTA_COUNTER, aggregation);
      default -> recipe.as(SampleType.DELTA_COUNTER, Aggregation.SUM);
    };
  }
}
