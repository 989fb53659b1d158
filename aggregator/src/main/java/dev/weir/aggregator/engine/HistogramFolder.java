package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.cell.Buckets;
import dev.weir.aggregator.engine.cell.ClassicBuckets;
import dev.weir.aggregator.engine.cell.ExponentialBuckets;
import dev.weir.aggregator.engine.cell.Measurements;
import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.ClassicHistogram;
import dev.weir.aggregator.engine.rollup.NativeHistogram;
import dev.weir.aggregator.engine.rollup.Statistic;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ShareReader;
import org.jspecify.annotations.Nullable;

/** Folds histograms and summaries, cumulative and delta. */
final class HistogramFolder {
  private final Sample sample;
  private final OutputResolver resolver;
  private final CounterDeltas judge;
  private final Overflow overflow;
  private final ByteReader stored = new ByteReader();
  private final HistogramPoint storedPoint = new HistogramPoint();
  private final ClassicBuckets classic = new ClassicBuckets();
  private final ClassicBuckets classicBefore = new ClassicBuckets();
  private final ExponentialBuckets exponential = new ExponentialBuckets();
  private final ExponentialBuckets exponentialBefore = new ExponentialBuckets();

  HistogramFolder(Sample sample, OutputResolver resolver, CounterDeltas judge, Overflow overflow) {
    this.overflow = overflow;
    this.sample = sample;
    this.resolver = resolver;
    this.judge = judge;
  }

  void explicit() {
    HistogramPoint point = sample.reader.histogram();
    boolean summary = sample.recipe().type() == SampleType.SUMMARY;
    CounterDeltas.Content content =
        summary ? CounterDeltas.Content.SUMMARY : CounterDeltas.Content.CLASSIC;
    Output output = increase(point, classic, classicBefore, content);
    if (output == null) {
      return;
    }
    ClassicHistogram rollup = (ClassicHistogram) output.rollup();
    if (sample.mayGrow(output)) {
      rollup.cell(sample.enter(output)).absorb(classic);
    } else {
      rollup.addWithinBounds(sample.enter(output), classic);
    }
    output.settleAccount();
    if (summary && point.bounds.size() > 0) {
      sample.drop(DropReason.SUMMARY_QUANTILE, point.bounds.size(), "its count and sum are kept");
    }
  }

  void exponential() {
    HistogramPoint point = sample.reader.histogram();
    Output output =
        increase(point, exponential, exponentialBefore, CounterDeltas.Content.EXPONENTIAL);
    if (output == null) {
      return;
    }
    long window = sample.enter(output);
    if (output.rollup() instanceof NativeHistogram histogram) {
      histogram.cell(window).absorb(exponential);
    } else {
      Statistic rollup = (Statistic) output.rollup();
      Measurements cell = rollup.cell(window);
      if (!sample.mayGrow(output) && cell.entriesWith(exponential) > rollup.room()) {
        sample.drop(DropReason.MEMORY_LIMIT, "no room for more distinct values");
        return;
      }
      cell.record(exponential);
      if (rollup.outgrewRoom(cell)) {
        output.settleAccount();
      }
    }
  }

  /** Whether the sample is a valid histogram. If not, it is counted as dropped. */
  boolean isValid() {
    boolean isExponential = sample.recipe().type() == SampleType.CUMULATIVE_EXPONENTIAL;
    return set(isExponential ? exponential : classic, sample.reader.histogram()) || reject();
  }

  /**
   * Leaves what the point adds in {@code added}. Returns its output, or null if there is no more to
   * do.
   */
  private <B extends Buckets<B>> @Nullable Output increase(
      HistogramPoint point, B added, B before, CounterDeltas.Content content) {
    if (!set(added, point)) {
      reject();
      return null;
    }
    Output output =
        sample.plan().takesTotals() ? judged(point, added, before, content) : resolver.admitted();
    if (output != null ? output.isLive() : !sample.overflows) {
      return output;
    }
    added.copyTo(storedPoint);
    overflow.histogram(resolver.account(), storedPoint);
    return null;
  }

  private <B extends Buckets<B>> @Nullable Output judged(
      HistogramPoint point, B added, B before, CounterDeltas.Content content) {
    CounterDeltas.Verdict verdict = judge.judge(content, added.count());
    if (verdict == CounterDeltas.Verdict.NOTHING) {
      sample.overflows = false;
      return null;
    }
    RowTable rows = sample.shard.rows;
    if (verdict == CounterDeltas.Verdict.DIFFERENCE) {
      rows.readPoint(judge.row(), stored);
      storedPoint.read(stored);
      if (point.width() > storedPoint.width()
          && !sample.mayGrow(sample.shard.outputOf(judge.row()))) {
        // The row keeps its point, so the next one that is taken makes up for this one.
        sample.drop(DropReason.MEMORY_LIMIT, "no room for more buckets");
        sample.overflows = false;
        return null;
      }
      set(before, storedPoint);
      if (!added.subtract(before, sample.startNanos() != 0)) {
        set(added, point);
      }
    } else if (verdict == CounterDeltas.Verdict.BASELINE) {
      added.zero();
      sample.shard.baselines++;
    }
    ShareReader reader = sample.reader;
    sample.shard.setPoint(
        judge.row(), reader.bytes(), reader.histogramOffset(), reader.histogramLength());
    return sample.shard.outputOf(judge.row());
  }

  private boolean set(Buckets<?> buckets, HistogramPoint point) {
    if (buckets instanceof ExponentialBuckets scaled) {
      boolean valid = scaled.set(point);
      scaled.ignoreUnsetScale();
      return valid;
    }
    return sample.recipe().type() == SampleType.SUMMARY
        ? ((ClassicBuckets) buckets).setSummary(point)
        : buckets.set(point);
  }

  private boolean reject() {
    sample.drop(DropReason.INVALID_POINT, "its counts, bounds or scale are not a histogram's");
    return false;
  }
}
