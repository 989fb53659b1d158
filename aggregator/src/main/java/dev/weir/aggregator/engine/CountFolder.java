package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Summing;

/** Folds samples that are counted whatever their values, where a retry must not count again. */
final class CountFolder {
  // A row holds the newest window its series was counted in, and a bit for it and each before.
  private static final int WINDOW_BITS = 20;
  private static final long WINDOW_MASK = (1L << WINDOW_BITS) - 1;

  private final Sample sample;
  private final OutputResolver resolver;
  private final CounterDeltas judge;
  private final Overflow overflow;

  CountFolder(Sample sample, OutputResolver resolver, CounterDeltas judge, Overflow overflow) {
    this.resolver = resolver;
    this.overflow = overflow;
    this.sample = sample;
    this.judge = judge;
  }

  /** Counts each input series once in every window in which it has a sample. */
  void series() {
    int row = row(CounterDeltas.Content.WINDOWS);
    if (row == RowTable.NONE) {
      return;
    }
    RowTable rows = sample.shard.rows;
    Output output = sample.shard.outputOf(row);
    long window = sample.window(output);
    long timeNanos = sample.reader.timeNanos();
    if (sample.late && timeNanos <= rows.timeNanos(row) && !sample.recipe().type().isDelta()) {
      return;
    }
    rows.setTimeNanos(row, Math.max(timeNanos, rows.timeNanos(row)));
    long before = rows.valueBits(row);
    long after = including(before, window, output.plan().intervalMillis());
    rows.setValueBits(row, after);
    ((Summing) output.rollup()).add(sample.enter(output), after == before ? 0 : 1);
  }

  /** Counts the points of a gauge. */
  void gaugePoints() {
    int row = row(CounterDeltas.Content.GAUGE_POINT);
    if (row == RowTable.NONE) {
      return;
    }
    RowTable rows = sample.shard.rows;
    long timeNanos = sample.reader.timeNanos();
    long bits = Double.doubleToRawLongBits(sample.reader.value());
    if (timeNanos > rows.timeNanos(row)
        || SenderClocks.corrects(sample, rows.timeNanos(row))
        || (timeNanos == rows.timeNanos(row) && bits != rows.valueBits(row))) {
      rows.setTimeNanos(row, timeNanos);
      rows.setValueBits(row, bits);
      Output output = sample.shard.outputOf(row);
      ((Summing) output.rollup()).add(sample.enter(output), 1);
    }
  }

  private int row(CounterDeltas.Content content) {
    return resolver.admittedOr(overflow) == null
        ? RowTable.NONE
        : judge.soleRow(content.key(sample.inputSeries(), sample.reader.identity()));
  }

  private static long including(long windows, long windowMillis, long intervalMillis) {
    long newestMillis = windows >>> WINDOW_BITS;
    long apart = Math.abs(windowMillis - newestMillis) / intervalMillis;
    if (windowMillis <= newestMillis) {
      return apart < WINDOW_BITS ? windows | 1L << apart : windows;
    }
    long earlier = apart < WINDOW_BITS ? (windows << apart) & WINDOW_MASK : 0;
    return windowMillis << WINDOW_BITS | earlier | 1;
  }
}
