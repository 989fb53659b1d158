package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.CounterDeltas.Content;
import dev.weir.aggregator.engine.CounterDeltas.Verdict;
import dev.weir.aggregator.engine.PartsRow.Field;
import dev.weir.aggregator.engine.PartsRow.ReportField;
import dev.weir.aggregator.engine.cell.ClassicBuckets;
import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.frame.internal.HistogramPart;

/**
 * Gathers the series of a classic histogram or summary that arrive apart into reports, and has each
 * report folded once it is complete.
 *
 * <p>Each part keeps the row and the output that it has as a counter of its own. So it can be
 * folded as one at any time: past a limit, or when its router does not say what it is a part of.
 */
final class PartFolder {
  private static final int MAX_PARTS = ClassicBuckets.MAX_BOUNDS + 3;

  private final Sample sample;
  private final CounterDeltas deltas;
  private final NumberFolder numbers;
  private final ReportFolder reports;
  private final PartsRow histogram = new PartsRow();
  // Whether the sample is the first that its part is counted from.
  private boolean takesFirstValue;

  PartFolder(Sample sample, CounterDeltas deltas, NumberFolder numbers, ReportFolder reports) {
    this.sample = sample;
    this.deltas = deltas;
    this.numbers = numbers;
    this.reports = reports;
  }

  void add() {
    double value = sample.reader.value();
    HistogramPart kind = sample.traits.part;
    boolean valid =
        kind == HistogramPart.SUM ? numbers.isFinite(value) : numbers.isIncrement(value);
    Verdict verdict = valid ? numbers.judge() : Verdict.NOTHING;
    if (verdict == Verdict.NOTHING) {
      return;
    }
    int row = deltas.row();
    Output output = sample.shard.outputOf(row);
    boolean fits =
        output.isLive() && (kind != HistogramPart.BUCKET || !Double.isNaN(output.bound()));
    int part = fits && findHistogram(row, output) ? findPart(row, output, verdict) : PartsRow.NONE;
    if (part == PartsRow.NONE) {
      noteLoosePart();
      numbers.count(numbers.isIncrement(value) ? verdict : Verdict.NOTHING);
      return;
    }
    RowTable rows = sample.shard.rows;
    rows.keepAtHand(row);
    if (takesFirstValue) {
      rows.setValueBits(row, Double.doubleToRawLongBits(value));
    } else {
      // The row moves on when its report is folded. If its clock was put right, it goes back.
      long previousNanos = deltas.previousNanos();
      rows.setTimeNanos(
          row, rows.timeNanos(row) < previousNanos ? rows.timeNanos(row) - 1 : previousNanos);
    }
    histogram.markPart(part, PartsRow.ABSENT, false);
    long dueMillis = sample.nowMillis + waitMillis();
    if (dueMillis - output.activeMillis() > sample.state.staleAfterMillis / 2) {
      PartOutputs.keepLive(histogram, dueMillis);
    }
    sample.enter(output);
    long timeNanos = sample.reader.timeNanos();
    histogram.setValue(findReport(timeNanos), part, value);
    reports.foldComplete(
        histogram, sample.mayGrow(output) ? PartsRow.MAX_REPORTS : 1, sample.nowMillis);
  }

  /**
   * Follows a point that was judged as a counter of its own. Its histogram's other series must not
   * add to its output meanwhile, as they do for a bound that their sender lacks.
   */
  void noteLoosePart() {
    Output output = sample.shard.outputOf(deltas.row());
    if (!Double.isNaN(output.bound()) && sample.state.arithmetic >= Engine.ARITHMETIC) {
      deltas.sharedRow(ReportFolder.looseKey(output), output);
    }
  }

  private boolean findHistogram(int partRow, Output output) {
    ShareReader reader = sample.reader;
    int start = sample.shard.rows.start(partRow);
    long replica = sample.traits.replica;
    long replicasKey =
        replica == 0 ? 0 : Content.REPLICAS.key(reader.seriesBase() - replica, reader.placement());
    if (replica != 0 && deltas.sharedRow(replicasKey, output) == RowTable.NONE) {
      return false;
    }
    // The rows of a histogram's replicas are found from each other by their replicas alone.
    long key =
        replica == 0
            ? Content.PARTS.key(reader.seriesBase(), reader.placement() + start)
            : ReportFolder.replicaKey(replicasKey, replica, start);
    int row = deltas.sharedRow(key, output);
    if (row == RowTable.NONE) {
      return false;
    }
    if (!histogram.wrap(sample.shard, row)) {
      histogram.create(start);
    }
    histogram.set(Field.REPLICAS_KEY, replicasKey);
    histogram.set(Field.REPLICA, replica);
    histogram.set(Field.FAILOVER_MILLIS, replica == 0 ? 0 : sample.traits.failoverMillis);
    return true;
  }

  /** Returns NONE if there is no room for it. */
  private int findPart(int row, Output output, Verdict verdict) {
    long key = sample.shard.rows.key(row);
    int part = histogram.findPart(key);
    takesFirstValue = verdict != Verdict.DIFFERENCE;
    if (part == PartsRow.NONE) {
      if (histogram.parts() >= MAX_PARTS) {
        return PartsRow.NONE;
      }
      part = placeFor(output.bound());
      histogram.insertPart(part, key, sample.traits.part, output);
      if (!takesFirstValue && histogram.get(Field.FIRST_NANOS) == 0) {
        histogram.mark(PartsRow.ADOPTED);
      } else if (sample.traits.part != HistogramPart.BUCKET) {
        // While it was away, another replica may have counted for it.
        takesFirstValue |= sample.traits.replica != 0;
      } else if (!reports.hasLooseParts(sample.shard, output, sample.nowMillis)) {
        // While it was away, its output was given what the bucket below it grew by.
        takesFirstValue = true;
      }
    }
    if (takesFirstValue) {
      histogram.markPart(part, PartsRow.NEW, true);
      histogram.markPart(part, PartsRow.YOUNG, verdict == Verdict.WHOLE);
    }
    return part;
  }

  private int placeFor(double bound) {
    HistogramPart kind = sample.traits.part;
    int part = histogram.parts();
    for (; part > 0; part--) {
      int order = histogram.kind(part - 1).compareTo(kind);
      if (order == 0 && kind == HistogramPart.BUCKET) {
        int row = histogram.rowOf(part - 1);
        // One whose row has gone is about to be removed, and is passed over.
        order =
            row == RowTable.NONE ? 1 : Double.compare(sample.shard.outputOf(row).bound(), bound);
      }
      if (order <= 0) {
        break;
      }
    }
    return part;
  }

  /** Reports are in the order of their times, but one from far in the future keeps its place. */
  private int findReport(long timeNanos) {
    int place = 0;
    for (int report = histogram.reports() - 1; report >= 0; report--) {
      long its = histogram.get(report, ReportField.TIME_NANOS);
      if (its == timeNanos) {
        return report;
      }
      long aheadMillis =
          its / Sample.NANOS_PER_MILLI - histogram.get(report, ReportField.HEARD_MILLIS);
      if (place == 0
          && (its < timeNanos
              || (aheadMillis > SenderClocks.FAR_MILLIS && SenderClocks.corrects(sample, its)))) {
        place = report + 1;
      }
    }
    histogram.insertReport(place);
    histogram.set(place, ReportField.TIME_NANOS, timeNanos);
    histogram.set(place, ReportField.HEARD_MILLIS, sample.heardMillis);
    histogram.set(place, ReportField.DUE_MILLIS, sample.nowMillis + waitMillis());
    histogram.set(place, ReportField.TOO_LATE, sample.isTooLate() ? 1 : 0);
    return place;
  }

  private long waitMillis() {
    return Math.min(sample.traits.waitMillis, sample.state.staleAfterMillis);
  }
}
