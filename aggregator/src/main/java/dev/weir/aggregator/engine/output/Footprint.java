package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.cell.PendingCells;
import dev.weir.aggregator.engine.rollup.ClassicHistogram;
import dev.weir.aggregator.engine.rollup.Kind;
import dev.weir.aggregator.engine.rollup.Passed;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.engine.rollup.WindowGauge;

/** About how much heap an output takes. A native histogram is taken to have 160 buckets. */
final class Footprint {
  // The object, and its places in a table that doubles.
  private static final int OUTPUT_BYTES = 108;
  private static final int PASSED_NUMBER_BYTES = 72;

  // A native histogram and its queue. The first release charged as much for a number.
  private static final int PASSED_BYTES = 800;
  // That release's figure too, which decides what its log admits.
  private static final int FIRST_OUTPUT_BYTES = 136;

  private static final int GAUGE_SERIES_BYTES = 80;
  // This much is in the metric's account. Outputs mostly share more too, but nothing says they do.
  private static final int USUAL_HELP_BYTES = 256;
  private static final int USUAL_NAME_BYTES = 96;

  // A bound and a count, in the total and in up to three windows or waiting samples.
  private static final int BUCKET_BYTES = 64;

  // A member, or a value and its weight, in up to three windows, in arrays that double.
  private static final int ENTRY_BYTES = 80;

  // The sizes below allow for this many open windows.
  private static final int ALLOWED_WINDOWS = 3;
  private static final int PENDING_SUM_BYTES = 16;

  private Footprint() {}

  /** With all of its labels. What it shares of those, its tenant's account takes off. */
  static long of(Output output) {
    return ofItself(output)
        + Math.max(0, output.metric().info().help().length() - USUAL_HELP_BYTES)
        + (output.isLive() ? ofRollup(output) * (usualWindows(output) / ALLOWED_WINDOWS) : 0)
        + (long) GAUGE_SERIES_BYTES * output.inputSeries();
  }

  /** What its open windows beyond the usual would take, if each of them had samples. */
  static long ofBacklog(Output output) {
    if (!output.isLive()) {
      return 0;
    }
    long open = (output.activeMillis() - output.closedMillis()) / output.plan().intervalMillis();
    long extra = Math.min(open, PendingCells.MAX_WINDOWS) - usualWindows(output);
    return extra <= 0 ? 0 : extra * ofWindow(output);
  }

  private static int ofItself(Output output) {
    if (output.account().isOfFirstRelease()) {
      return FIRST_OUTPUT_BYTES + output.labelsLength();
    }
    // A name is held as text and as a label.
    int name = 2 * Math.max(0, output.metric().nameLabel().length - USUAL_NAME_BYTES);
    return OUTPUT_BYTES
        + output.labelsHeapBytes()
        + name
        + (output.kinship == null ? 0 : Kinship.BYTES);
  }

  private static long ofWindow(Output output) {
    return switch (output.plan().kind()) {
      case COUNTER, RATE, LEVEL -> PENDING_SUM_BYTES;
      case GAUGE, SERIES_RATES -> (long) GAUGE_SERIES_BYTES * output.inputSeries();
      // Its backlog is on its account.
      case PASSED -> 0;
      default -> ofRollup(output) / ALLOWED_WINDOWS;
    };
  }

  private static long usualWindows(Output output) {
    Plan plan = output.plan();
    long delayed =
        plan.kind() == Kind.PASSED ? 0 : plan.recipe().flushDelayMillis() / plan.intervalMillis();
    return Math.max(ALLOWED_WINDOWS, Math.min(PendingCells.MAX_WINDOWS, delayed + 2));
  }

  private static int ofRollup(Output output) {
    return switch (output.plan().kind()) {
      case COUNTER, RATE, LEVEL -> 200;
      case GAUGE, SERIES_RATES -> 300;
      case PASSED -> ofPassed(output);
      case CLASSIC_HISTOGRAM -> ofBuckets(((ClassicHistogram) output.rollup()).mostBounds());
      case NATIVE_HISTOGRAM -> 4800;
      case STATISTIC, SET_SIZE -> ofEntries((WindowGauge<?>) output.rollup());
    };
  }

  private static int ofEntries(WindowGauge<?> rollup) {
    return 700 + ENTRY_BYTES * (rollup.room() - WindowGauge.FIRST_ROOM);
  }

  private static int ofPassed(Output output) {
    Passed rollup = (Passed) output.rollup();
    if (output.plan().passesNumbers() && !output.account().isOfFirstRelease()) {
      return PASSED_NUMBER_BYTES + rollup.waitingBytes();
    }
    // The backlog's array doubles.
    int backlog = 2 * rollup.backlogBytes();
    return backlog + (output.plan().writesParts() ? ofBuckets(rollup.mostSeries()) : PASSED_BYTES);
  }

  private static int ofBuckets(int buckets) {
    return 900 + BUCKET_BYTES * buckets;
  }
}
