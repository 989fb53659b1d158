package dev.weir.router.route.internal.decision;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;

/** What a recipe asks of the samples that are written for it, as bits. */
public final class SampleKind {
  static final int FINITE = 1;
  static final int NOT_NEGATIVE = 1 << 1;
  public static final int WEIGHTED = 1 << 2;

  /** Two samples mean the same as one with their sum. */
  public static final int ADDS_UP = 1 << 3;

  public static final int DELTA = 1 << 4;
  public static final int PASSED = 1 << 5;
  public static final int TAKES_EXEMPLARS = 1 << 6;
  public static final int SUMMED = 1 << 7;

  private SampleKind() {}

  public static int of(Recipe recipe) {
    SampleType type = recipe.type();
    Aggregation aggregation = recipe.aggregation();
    boolean passed = aggregation == Aggregation.PASS;
    int ofType =
        switch (type) {
          case CUMULATIVE_COUNTER -> passed ? 0 : FINITE | NOT_NEGATIVE;
          case DELTA_COUNTER -> FINITE | NOT_NEGATIVE | WEIGHTED | ADDS_UP;
          case DELTA_GAUGE -> FINITE | WEIGHTED | ADDS_UP;
          case MEASUREMENT -> FINITE | WEIGHTED;
          default -> 0;
        };
    boolean totals = aggregation == Aggregation.SUM || aggregation == Aggregation.HISTOGRAM;
    return ofType
        | (type.isDelta() ? DELTA : 0)
        | (aggregation == Aggregation.SUM ? SUMMED : 0)
        | (passed ? PASSED : 0)
        | (passed || totals ? TAKES_EXEMPLARS : 0);
  }

  public static boolean accepts(int kind, double value) {
    return (kind & FINITE) == 0
        || (Double.isFinite(value) && (value >= 0 || (kind & NOT_NEGATIVE) == 0));
  }
}
