package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.cell.ClassicBuckets;
import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.aggregator.engine.rollup.Summing;
import dev.weir.common.frame.internal.HistogramPart;

/**
 * Adds a histogram's report to the outputs of its parts, all in one window. Senders' bounds may
 * differ, so every bucket of the output gets what the report adds at or below its bound.
 */
final class PartOutputs {
  private PartOutputs() {}

  /** Unless {@code merging}, each part adds only to its own output. */
  static void add(Report report, Shard shard, boolean merging, long nowMillis) {
    // Any window that ends after this time is open in them all.
    long afterMillis =
        Math.min(Math.floorDiv(report.timeNanos() - 1, Sample.NANOS_PER_MILLI), nowMillis - 1);
    for (int i = 0; i < report.size(); i++) {
      afterMillis = Math.max(afterMillis, shard.outputOf(report.get(i).row).closedMillis());
    }
    long activeMillis = activeMillis(report, shard);
    Output first = shard.outputOf(report.get(0).row);
    Output[] buckets =
        merging && report.get(0).kind == HistogramPart.BUCKET && !Double.isNaN(first.bound())
            ? shard.outputs.bucketsOf(first)
            : null;
    boolean merges = buckets != null && buckets.length <= ClassicBuckets.MAX_BOUNDS;
    if (buckets != null && merges) {
      merge(report, buckets, first.plan(), afterMillis, activeMillis);
    }
    for (int i = 0; i < report.size(); i++) {
      Report.Part part = report.get(i);
      Output output = shard.outputOf(part.row);
      boolean merged =
          merges && part.kind == HistogramPart.BUCKET && output.account().equals(first.account());
      if (!merged && !part.isAhead && output.isLive() && output.plan().addsIncrements()) {
        add(output, part.added, afterMillis, activeMillis);
      }
    }
  }

  /** The latest time for which any of the parts' outputs has had a sample. */
  static long activeMillis(Report report, Shard shard) {
    long activeMillis = 0;
    for (int i = 0; i < report.size(); i++) {
      activeMillis = Math.max(activeMillis, shard.outputOf(report.get(i).row).activeMillis());
    }
    return activeMillis;
  }

  /** The outputs must go stale together, or some would begin again from zero while others go on. */
  static void keepLive(PartsRow histogram, long activeMillis) {
    Shard shard = histogram.shard();
    boolean bucketsDone = false;
    for (int part = 0; part < histogram.parts(); part++) {
      int row = histogram.rowOf(part);
      Output output = row == RowTable.NONE ? null : shard.outputOf(row);
      if (output != null && !bucketsDone && !Double.isNaN(output.bound())) {
        bucketsDone = true;
        for (Output bucket : shard.outputs.bucketsOf(output)) {
          bucket.markActive(activeMillis);
        }
      } else if (output != null) {
        output.markActive(activeMillis);
      }
    }
  }

  private static void merge(
      Report report, Output[] buckets, Plan plan, long afterMillis, long activeMillis) {
    joinNewBuckets(buckets, plan);
    int next = 0;
    double added = 0;
    double lastBound = Double.NaN;
    for (Output bucket : buckets) {
      for (;
          next < report.size()
              && report.get(next).kind == HistogramPart.BUCKET
              && report.get(next).bound <= bucket.bound();
          next++) {
        added = report.get(next).added;
      }
      // Two spellings of a bound can have come apart, and a query would add them up.
      if (takes(bucket, plan) && bucket.bound() != lastBound) {
        add(bucket, added, afterMillis, activeMillis);
        lastBound = bucket.bound();
      }
    }
  }

  private static void joinNewBuckets(Output[] buckets, Plan plan) {
    Output neighbour = null;
    for (int i = 0; i < buckets.length && neighbour == null; i++) {
      neighbour =
          takes(buckets[i], plan) && !((Summing) buckets[i].rollup()).isUnused()
              ? buckets[i]
              : null;
    }
    for (int i = 0; i < buckets.length && neighbour != null; i++) {
      if (takes(buckets[i], plan)) {
        Summing total = (Summing) buckets[i].rollup();
        if (!total.isUnused()) {
          neighbour = buckets[i];
        } else if (buckets[i].bound() != neighbour.bound()) {
          long closedMillis = buckets[i].closedMillis();
          total.joinHistogram(
              neighbour.rollup(),
              neighbour.bound() < buckets[i].bound(),
              closedMillis > neighbour.closedMillis() ? closedMillis : 0);
        }
      }
    }
  }

  private static boolean takes(Output bucket, Plan plan) {
    return bucket.isLive() && bucket.plan().addsIncrements() && bucket.plan().meansTheSameAs(plan);
  }

  private static void add(Output output, double amount, long afterMillis, long activeMillis) {
    long window = output.openWindow(output.plan().endAfter(afterMillis));
    output.markActive(Math.max(window, activeMillis));
    ((Summing) output.rollup()).add(window, amount);
  }
}
