package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.warning.internal.WarningKind;

/**
 * Tells a counter's dip from its reset, and warns of both dips and counters that keep falling. What
 * it remembers decides only warnings, so it is not saved. For one thread.
 */
final class Falls {
  private static final int CELLS = 1024;
  private static final int OFTEN = 3;
  private static final long LATELY_MILLIS = 10 * 60_000;

  private final EngineState state;
  // Series that share a cell take turns in it.
  private final long[] keys = new long[CELLS];
  private final long[] firstMillis = new long[CELLS];
  private final int[] counts = new int[CELLS];

  Falls(EngineState state) {
    this.state = state;
  }

  /** Whether a fall is by less than an eighth, which a restart seldom is. */
  static boolean isSlight(double before, double after) {
    return before - after < before / 8;
  }

  boolean isDip(double before, double after) {
    return after < before && isSlight(before, after) && state.arithmetic >= Engine.ARITHMETIC;
  }

  /**
   * Whether a histogram's count has gone on from a large one, so that a fall of its sum cannot be a
   * reset: a restart would have had to land just above it.
   */
  boolean goesOn(double countBefore, double countAfter) {
    return countBefore > state.options.firstSampleMax()
        && countAfter >= countBefore
        && isSlight(countAfter, countBefore)
        && state.arithmetic >= Engine.ARITHMETIC;
  }

  void dipped(Output output) {
    warn(WarningKind.DIP, output);
  }

  void reset(long rowKey, Output output, long nowMillis) {
    int cell = (int) rowKey & (CELLS - 1);
    if (keys[cell] != rowKey || nowMillis - firstMillis[cell] > LATELY_MILLIS) {
      keys[cell] = rowKey;
      firstMillis[cell] = nowMillis;
      counts[cell] = 0;
    }
    if (++counts[cell] >= OFTEN) {
      warn(WarningKind.FALLING_COUNTER, output);
    }
  }

  private void warn(WarningKind kind, Output output) {
    SeriesInfo info = output.metric().info();
    state.drops.warnings().raise(kind, info.tenant(), info.family(), "");
  }
}
