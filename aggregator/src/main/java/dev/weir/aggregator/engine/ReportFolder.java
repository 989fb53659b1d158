package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.CounterDeltas.Content;
import dev.weir.aggregator.engine.PartsRow.Field;
import dev.weir.aggregator.engine.PartsRow.ReportField;
import dev.weir.aggregator.engine.ReplicaElection.Outcome;
import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.ring.SlotSet;

/**
 * Folds the waiting reports of classic histograms, once they are complete or overdue. For one
 * thread.
 */
final class ReportFolder {
  // In multiples of stale_after. One of a sender's shards can be far behind the others.
  private static final int ABSENCES_UNTIL_GONE = 4;

  private final EngineState state;
  private final Falls falls;
  private final ColdRows cold;
  private final ReplicaElection election = new ReplicaElection();
  private final Report report = new Report();
  private final Report formerReport = new Report();
  private final PartsRow overdue = new PartsRow();
  private final PartsRow former = new PartsRow();

  ReportFolder(EngineState state, Falls falls) {
    this.state = state;
    this.falls = falls;
    this.cold = new ColdRows(state);
  }

  /** The key of a row that is seen whenever a bucket of this output's histogram comes by itself. */
  static long looseKey(Output bucket) {
    return Content.LOOSE_PARTS.key(
        bucket.account().hash(), (long) bucket.kinHash() << Character.SIZE | bucket.slot());
  }

  /** The key of one replica's {@link PartsRow}. */
  static long replicaKey(long replicasKey, long replica, int start) {
    return Content.PARTS.key(replicasKey + replica, start);
  }

  boolean hasLooseParts(Shard shard, Output bucket, long nowMillis) {
    return isRecent(shard, shard.rows.first(looseKey(bucket)), nowMillis);
  }

  /** A part's samples come in order, so the reports before a complete one will get no more. */
  void foldComplete(PartsRow histogram, int mayWait, long nowMillis) {
    int count = histogram.reports();
    while (count > 0 && !isComplete(histogram, count - 1)) {
      count--;
    }
    for (count = Math.max(count, histogram.reports() - mayWait); count > 0; count--) {
      foldFirst(histogram, nowMillis);
    }
  }

  void foldOverdue(Shard shard, SlotSet slots, long nowMillis) {
    if (!shard.mayHaveWaitingReports) {
      return;
    }
    boolean waiting = false;
    for (int row = 0; row < shard.rows.size(); row++) {
      if (shard.rows.start(row) == PartsRow.WAITING && overdue.wrap(shard, row)) {
        while (slots.contains(shard.outputOf(row).slot()) && hasOverdue(nowMillis)) {
          removeIdleParts(overdue, nowMillis);
          noteAbsences(overdue, nowMillis);
          foldFirst(overdue, nowMillis);
          foldComplete(overdue, PartsRow.MAX_REPORTS, nowMillis);
        }
        waiting |= overdue.reports() > 0;
      }
    }
    shard.mayHaveWaitingReports = waiting;
  }

  private boolean hasOverdue(long nowMillis) {
    for (int i = 0; i < overdue.reports(); i++) {
      long dueMillis = overdue.get(i, ReportField.DUE_MILLIS);
      // No wait is that long, unless the clock has been put back.
      if (dueMillis <= nowMillis || dueMillis - nowMillis > state.staleAfterMillis) {
        return true;
      }
    }
    return false;
  }

  /** With no report before it to go by, one that has +Inf, a count and a sum is taken to be. */
  private static boolean isComplete(PartsRow histogram, int report) {
    int parts = histogram.parts();
    for (int part = parts - 1; part >= 0; part--) {
      if (Double.isNaN(histogram.value(report, part)) && !histogram.partIs(part, PartsRow.ABSENT)) {
        return false;
      }
    }
    if (histogram.get(Field.FIRST_NANOS) != 0) {
      return true;
    }
    if (histogram.is(PartsRow.ADOPTED)
        || parts < 3
        || histogram.kind(parts - 3) != HistogramPart.BUCKET
        || histogram.kind(parts - 2) != HistogramPart.COUNT) {
      return false;
    }
    int top = histogram.rowOf(parts - 3);
    return top != RowTable.NONE
        && histogram.shard().outputOf(top).bound() == Double.POSITIVE_INFINITY;
  }

  /** A part counts as idle from when it is first missed, since the whole may have been idle. */
  private static void noteAbsences(PartsRow histogram, long nowMillis) {
    long timeNanos = histogram.get(0, ReportField.TIME_NANOS);
    for (int part = 0; part < histogram.parts(); part++) {
      int row = histogram.rowOf(part);
      if (!histogram.partIs(part, PartsRow.ABSENT)
          && !waitsIn(histogram, part)
          && row != RowTable.NONE
          && histogram.shard().rows.timeNanos(row) < timeNanos) {
        histogram.markPart(part, PartsRow.ABSENT, true);
        histogram.shard().rows.see(row, nowMillis / 1000);
      }
    }
  }

  private static boolean waitsIn(PartsRow histogram, int part) {
    for (int report = 0; report < histogram.reports(); report++) {
      if (!Double.isNaN(histogram.value(report, part))) {
        return true;
      }
    }
    return false;
  }

  private void foldFirst(PartsRow histogram, long nowMillis) {
    removeIdleParts(histogram, nowMillis);
    if (histogram.parts() > 0) {
      report.load(histogram, true);
      fold(histogram, nowMillis);
    }
    histogram.removeFirstReport();
  }

  /** The rows of parts that are late after a long silence may be on disk, and are brought back. */
  private void removeIdleParts(PartsRow histogram, long nowMillis) {
    Shard shard = histogram.shard();
    for (int part = 0; part < histogram.parts(); part++) {
      int row = histogram.rowOf(part);
      if (row == RowTable.NONE) {
        Output output =
            shard.outputs.findByLowIdentity(
                histogram.lowIdentity(part), shard.outputOf(histogram.row()).slot());
        if (output != null) {
          cold.recall(histogram.key(part), output, shard, nowMillis);
          row = histogram.rowOf(part);
        }
      }
      if (row == RowTable.NONE
          || (histogram.partIs(part, PartsRow.ABSENT) && isLongGone(histogram, row, nowMillis))) {
        histogram.removePart(part--);
      }
    }
  }

  /** By the reports' own times too, since the others may be a backlog that it has yet to join. */
  private boolean isLongGone(PartsRow histogram, int row, long nowMillis) {
    return histogram.reports() > 0
        && !isRecent(histogram.shard(), row, nowMillis)
        && (histogram.get(0, ReportField.TIME_NANOS) - histogram.shard().rows.timeNanos(row))
                / Sample.NANOS_PER_MILLI
            > ABSENCES_UNTIL_GONE * state.staleAfterMillis;
  }

  private void fold(PartsRow histogram, long nowMillis) {
    Shard shard = histogram.shard();
    Output first = shard.outputOf(report.get(0).row);
    boolean loose =
        report.get(0).kind == HistogramPart.BUCKET && hasLooseParts(shard, first, nowMillis);
    Report.Change change = report.change(histogram.start() != 0, falls);
    boolean allNew = report.isAllNew();
    if (histogram.get(Field.FIRST_NANOS) == 0 || allNew || change == Report.Change.RESET) {
      histogram.set(Field.FIRST_NANOS, report.timeNanos());
      if (allNew && report.isAllYoung()) {
        histogram.mark(PartsRow.BORN_WHOLE);
      }
    }
    boolean born =
        histogram.is(PartsRow.BORN_WHOLE)
            && report.timeNanos() == histogram.get(Field.FIRST_NANOS)
            && report.isAllYoung();
    report.settle(change);
    if (loose) {
      report.subtractEachAlone();
    } else {
      report.subtract(born || change == Report.Change.RESET);
    }
    report.store(histogram, change, nowMillis);
    if (change == Report.Change.DIP) {
      falls.dipped(first);
    } else if (change == Report.Change.RESET) {
      falls.reset(shard.rows.key(histogram.row()), first, nowMillis);
    }
    Outcome outcome = elect(histogram, allNew || change == Report.Change.RESET, nowMillis);
    if (outcome == Outcome.IGNORED) {
      PartOutputs.keepLive(histogram, PartOutputs.activeMillis(report, shard));
      return;
    }
    if (outcome == Outcome.BASELINE) {
      report.addNothing();
    }
    shard.baselines += outcome == Outcome.BASELINE || (allNew && !born) ? report.size() : 0;
    if (histogram.get(0, ReportField.TOO_LATE) != 0
        && report.addNothing()
        && state.drops.count(DropReason.TOO_LATE, report.size())) {
      state.drops.example(DropReason.TOO_LATE, first + ": its histogram adds nothing");
    }
    PartOutputs.add(report, shard, !loose, nowMillis);
  }

  /** Where the outcome is to continue, the report already adds the right amounts. */
  private Outcome elect(PartsRow histogram, boolean startsAfresh, long nowMillis) {
    Shard shard = histogram.shard();
    long replicasKey = histogram.get(Field.REPLICAS_KEY);
    if (histogram.get(Field.REPLICA) == 0) {
      return Outcome.COUNTS;
    }
    int row = shard.rows.first(replicasKey);
    if (row == RowTable.NONE) {
      return Outcome.IGNORED;
    }
    ReplicaElection.Point point = election.point;
    point.partial = !report.hasCount();
    point.replica = histogram.get(Field.REPLICA);
    point.failoverMillis = histogram.get(Field.FAILOVER_MILLIS);
    point.heardMillis = histogram.get(0, ReportField.HEARD_MILLIS);
    point.timeNanos = report.timeNanos();
    point.size = report.countAfter();
    point.startsAfresh = startsAfresh;
    Outcome outcome = election.hear(shard, row);
    if (outcome != Outcome.CONTINUES) {
      return outcome;
    }
    long formerKey = replicaKey(replicasKey, election.formerReplica(), histogram.start());
    int formerRow = cold.recall(formerKey, shard.outputOf(histogram.row()), shard, nowMillis);
    if (formerRow == RowTable.NONE || !former.wrap(shard, formerRow)) {
      return Outcome.BASELINE;
    }
    removeIdleParts(former, nowMillis);
    formerReport.load(former, false);
    if (!report.subtract(formerReport)) {
      return Outcome.BASELINE;
    }
    report.store(histogram, Report.Change.GROWTH, nowMillis);
    return Outcome.CONTINUES;
  }

  private boolean isRecent(Shard shard, int row, long nowMillis) {
    return row != RowTable.NONE && state.isRecent(shard.rows.seenMillis(row), nowMillis);
  }
}
