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
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Folds histograms and summaries, cumulative and delta. */
final class HistogramFolder {
  private enum Change {
    GROWTH,
    DIP,
    RESET
  }

  private final Sample sample;
  private final OutputResolver resolver;
  private final CounterDeltas judge;
  private final Overflow overflow;
  private final ReplicaFilter replicas;
  private final Falls falls;
  private final ColdRows cold;
  private final IntToDoubleFunction countOfRow = this::countOf;
  private final ByteReader stored = new ByteReader();
  private final HistogramPoint storedPoint = new HistogramPoint();
  private final ClassicBuckets classic = new ClassicBuckets();
  private final ClassicBuckets classicBefore = new ClassicBuckets();
  private final ExponentialBuckets exponential = new ExponentialBuckets();
  private final ExponentialBuckets exponentialBefore = new ExponentialBuckets();

  HistogramFolder(
      Sample sample,
      OutputResolver resolver,
      CounterDeltas judge,
      Overflow overflow,
      ReplicaFilter replicas,
      Falls falls) {
    this.replicas = replicas;
    this.falls = falls;
    this.cold = new ColdRows(sample.state);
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
    if (!sample.plan().takesTotals() && sample.dropIfTooLate()) {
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
    double count = added.count();
    CounterDeltas.Verdict verdict = judge.judge(content, count, countOfRow);
    sample.overflows = false;
    if (verdict == CounterDeltas.Verdict.NOTHING) {
      return null;
    }
    int row = judge.row();
    Output output = sample.shard.outputOf(row);
    Change change = Change.RESET;
    if (verdict == CounterDeltas.Verdict.DIFFERENCE) {
      if (point.width() > pointOf(row).width() && !sample.mayGrow(output)) {
        // The row keeps its point, so the next one that is taken makes up for this one.
        sample.drop(DropReason.MEMORY_LIMIT, "no room for more buckets");
        return null;
      }
      change = subtract(row, point, added, before);
    }
    if (change == Change.DIP) {
      falls.dipped(output);
      count = countOf(row);
    } else {
      ShareReader reader = sample.reader;
      sample.shard.setPoint(
          row, reader.bytes(), reader.histogramOffset(), reader.histogramLength());
    }
    ReplicaElection.Outcome outcome = replicas.judge(output, count, change == Change.RESET);
    boolean baseline =
        verdict == CounterDeltas.Verdict.BASELINE || outcome == ReplicaElection.Outcome.BASELINE;
    if (outcome == ReplicaElection.Outcome.IGNORED) {
      return null;
    } else if (outcome == ReplicaElection.Outcome.CONTINUES) {
      int former = formerReplicasRow(content, row);
      set(added, point);
      baseline = former == RowTable.NONE || subtract(former, point, added, before) == Change.RESET;
    }
    sample.shard.baselines += baseline ? 1 : 0;
    if (baseline || (added.count() > 0 && sample.dropIfTooLate())) {
      added.zero();
    }
    return output;
  }

  /** Turns {@code added} from the point into what it adds to that row's. */
  private <B extends Buckets<B>> Change subtract(int row, HistogramPoint point, B added, B before) {
    set(before, pointOf(row));
    boolean goesOn = falls.goesOn(before.count(), added.count());
    boolean slight = goesOn || falls.isDip(before.count(), added.count());
    // Observations below zero lower the sum, and no bound need show them.
    boolean sameRun = sample.startNanos() != 0 || goesOn || falls.isDip(before.sum(), added.sum());
    if (added.subtract(before, sameRun)) {
      return Change.GROWTH;
    }
    set(added, point);
    if (slight) {
      set(before, storedPoint);
      slight = before.covers(added);
      set(added, point);
    }
    if (slight) {
      added.zero();
    }
    return slight ? Change.DIP : Change.RESET;
  }

  private int formerReplicasRow(CounterDeltas.Content content, int ownRow) {
    RowTable rows = sample.shard.rows;
    long key = content.key(replicas.election.formerSeries(), sample.reader.identity());
    int any = cold.recall(key, sample.shard.outputOf(ownRow), sample.shard, sample.nowMillis);
    return any == RowTable.NONE ? any : rows.find(key, rows.start(ownRow));
  }

  private HistogramPoint pointOf(int row) {
    sample.shard.rows.readPoint(row, stored);
    storedPoint.read(stored);
    return storedPoint;
  }

  private double countOf(int row) {
    Buckets<?> buckets =
        sample.recipe().type() == SampleType.CUMULATIVE_EXPONENTIAL
            ? exponentialBefore
            : classicBefore;
    set(buckets, pointOf(row));
    return buckets.count();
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
