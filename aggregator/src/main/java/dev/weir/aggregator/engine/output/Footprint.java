package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.frame.Aggregation;

/** About how much heap an output takes. Histograms and sketches vary, so theirs are generous. */
final class Footprint {
  // The object, its places in the table, and the header of its labels.
  private static final int OUTPUT_BYTES = 136;
  private static final int GAUGE_SERIES_BYTES = 80;

  private Footprint() {}

  static long of(Output output) {
    return OUTPUT_BYTES
        + output.labels().length
        + (output.isLive() ? ofRollup(output.plan()) : 0)
        + (long) GAUGE_SERIES_BYTES * output.inputSeries();
  }

  private static int ofRollup(Plan plan) {
    return switch (plan.kind()) {
      case COUNTER, RATE, LEVEL -> 200;
      case GAUGE -> 300;
      case PASSED -> plan.writesParts() ? 2000 : 800;
      case CLASSIC_HISTOGRAM -> 2000;
      case NATIVE_HISTOGRAM -> 3000;
      case STATISTIC -> plan.recipe().aggregation() == Aggregation.QUANTILE ? 6000 : 600;
      case SET_SIZE -> 3000;
    };
  }
}
