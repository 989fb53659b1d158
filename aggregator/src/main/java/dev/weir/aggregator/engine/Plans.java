package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.frame.Recipe;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;

/** Finds the plan of an encoded recipe without allocating. For one thread. */
final class Plans {
  private static final int MAX_CELLS = 1 << 16;

  private byte[][] recipes = new byte[16][];
  private Plan[] plans = new Plan[16];
  private int size;

  Plan of(byte[] bytes, int offset, int length) {
    int at = (int) Hashes.of(bytes, offset, length) & (plans.length - 1);
    for (; recipes[at] != null; at = (at + 1) & (plans.length - 1)) {
      if (Arrays.equals(recipes[at], 0, recipes[at].length, bytes, offset, offset + length)) {
        return plans[at];
      }
    }
    Plan plan = new Plan(Recipe.decode(bytes, offset, length));
    recipes[at] = Arrays.copyOfRange(bytes, offset, offset + length);
    plans[at] = plan;
    if (2 * ++size > plans.length) {
      // Starting over also sheds the recipes of rules long gone.
      plans = new Plan[Math.min(MAX_CELLS, 4 * plans.length)];
      recipes = new byte[plans.length][];
      size = 0;
    }
    return plan;
  }
}
