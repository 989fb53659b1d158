package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.rollup.Closing;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.engine.rollup.Rollup;
import dev.weir.aggregator.engine.rollup.Total;
import dev.weir.common.frame.ZeroInjection;

/** Takes an {@link Output} from its first sample, window by window, to its stale marker. */
final class Lifecycle {
  private Lifecycle() {}

  /** See {@link Output#begin}. */
  static void begin(Output output, Plan plan, Metric metric, long floorMillis, long nowMillis) {
    boolean replacing = output.live;
    if (replacing) {
      output.succession().retire(output);
      output.closedMillis = output.reservedMillis() + Rollup.FINISH_MILLIS;
    }
    boolean otherKind = !output.plan().meansTheSameAs(plan);
    if (otherKind) {
      output.succession().formerKindMillis = output.closedMillis;
    }
    long takenMillis = Math.max(output.closedMillis, floorMillis);
    if (output.rollup == null || otherKind) {
      output.rollup = plan.newRollup(takenMillis);
    }
    boolean justEnded =
        !Double.isNaN(output.bound())
            && plan.recipe().zeroInjection() != ZeroInjection.OFF
            && takenMillis >= plan.newestDueMillis(nowMillis);
    if ((replacing || justEnded) && output.rollup instanceof Total total) {
      total.requireZero();
    }
    output.replan(plan, metric);
    output.closedMillis = Math.max(takenMillis, plan.newestDueMillis(nowMillis));
    output.activeMillis = output.closedMillis;
    if (!replacing) {
      output.bornSeconds = (int) (output.closedMillis / 1000);
    }
    output.live = true;
  }

  /** See {@link Output#close(long, long, Closing, Outage)}. */
  static void close(
      Output output, long nowMillis, long staleAfterMillis, Closing window, Outage outage) {
    if (output.succession != null) {
      output.succession.finish(window);
    }
    Plan plan = output.plan();
    window.output(output.metric().info(), output, plan);
    long intervalMillis = plan.intervalMillis();
    long newest = plan.newestDueMillis(nowMillis);
    long oldest = newest - (Output.MAX_CATCH_UP - 1) * intervalMillis;
    long end = Math.max(plan.endAfter(output.closedMillis), oldest);
    long previous = output.closedMillis;
    for (; output.live && end <= newest; end += intervalMillis) {
      Rollup state = output.rollup();
      window.window(previous, end);
      output.closedMillis = end;
      if (outage.missed(end, intervalMillis) && !state.hasSamplesFor(window)) {
        continue;
      }
      previous = end;
      if (end - output.activeMillis < staleAfterMillis || state.hasUnwritten()) {
        state.close(window);
      } else {
        output.closedMillis = state.endIdle(window, end);
        output.live = false;
        output.rollup = state.outlivesMarker() ? state : null;
      }
    }
  }

  /** See {@link Output#rewind}. */
  static void rewind(Output output, long nowMillis) {
    Plan plan = output.plan();
    long newest = plan.newestDueMillis(nowMillis);
    if (output.formerKindMillis() > newest) {
      output.succession().formerKindMillis = newest;
    }
    if (output.closedMillis > nowMillis || output.activeMillis > plan.endAfter(nowMillis)) {
      output.closedMillis = Math.min(output.closedMillis, newest);
      output.activeMillis = Math.min(output.activeMillis, plan.endAfter(nowMillis));
      if (output.rollup != null) {
        output.rollup.rewind(output.closedMillis, plan.endAfter(output.closedMillis));
      }
    }
  }
}
