package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.Buckets;
import dev.weir.aggregator.engine.cell.PendingCells;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import java.util.function.Supplier;

/** The running total of histograms. */
public abstract class HistogramTotal<B extends Buckets<B>> extends Total {
  /** Always as it was last written, but for its layout. */
  final B total;

  final PendingCells<B> pending;

  HistogramTotal(Supplier<B> newBuckets) {
    total = newBuckets.get();
    pending = new PendingCells<>(newBuckets);
  }

  public final B cell(long windowMillis) {
    return pending.at(windowMillis);
  }

  @Override
  public final boolean hasSamplesFor(Closing window) {
    return pending.hasDue(window.endMillis());
  }

  @Override
  public final void rewind(long closedMillis, long openMillis) {
    rewindStart(closedMillis);
    pending.rewind(openMillis);
  }

  @Override
  public final boolean hasUnwritten() {
    return !pending.isEmpty();
  }

  @Override
  public final boolean takeUnwritten(HistogramPoint into) {
    B due = pending.due(Long.MAX_VALUE);
    if (due != null) {
      due.copyTo(into);
      pending.release();
    }
    return due != null;
  }

  void adoptLayout(Closing window, B due) {
    total.adoptLayout(due);
  }

  @Override
  final boolean prepare(Closing window, long throughMillis) {
    B due = pending.due(throughMillis);
    if (due != null) {
      adoptLayout(window, due);
    }
    return due != null;
  }

  @Override
  final void absorb(long throughMillis) {
    B due = pending.due(throughMillis);
    if (due != null) {
      total.absorb(due);
      pending.release();
    }
  }

  @Override
  final void saveTotal(ByteWriter out) {
    total.save(out);
    pending.save(out);
  }

  @Override
  final void loadTotal(ByteReader in) {
    total.load(in);
    pending.load(in);
  }
}
