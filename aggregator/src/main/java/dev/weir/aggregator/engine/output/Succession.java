package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.rollup.Closing;
import dev.weir.aggregator.engine.rollup.Plan;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What remains of an output's time under other rules. Few outputs have one. */
final class Succession {
  /** The newest timestamp from when it was of another kind, and so may have had other series. */
  long formerKindMillis;

  /** What was there before, and has yet to write its end. */
  @Nullable Output replaced;

  /** Keeps the output as it is now, to be ended at the next closing. */
  void retire(Output output) {
    Output copy =
        new Output(
            output.identity(),
            output.slot(),
            output.labels(),
            output.metric(),
            output.plan(),
            output.account());
    copy.rollup = output.rollup;
    copy.closedMillis = output.closedMillis;
    copy.succession().replaced = replaced;
    replaced = copy;
  }

  boolean hasPlan(Predicate<Plan> test) {
    return replaced != null && replaced.hasPlan(test);
  }

  /** Writes the ends of all that was replaced, oldest first. */
  void finish(Closing window) {
    Output former = replaced;
    if (former != null) {
      replaced = null;
      former.succession().finish(window);
      window.output(former.metric().info(), former, former.plan());
      window.window(former.closedMillis, former.closedMillis);
      former.rollup().finish(window, former.reservedMillis());
    }
  }
}
