package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.ClassicBuckets;

/**
 * Explicit histograms and summaries, merged into {@code _bucket}, {@code _count} and {@code _sum}.
 */
public final class ClassicHistogram extends HistogramTotal<ClassicBuckets> {
  ClassicHistogram() {
    super(ClassicBuckets::new);
  }

  /** The most bounds that it can have once its open windows have closed. */
  public int mostBounds() {
    ClassicBuckets known = total.hasBuckets() || pending.isEmpty() ? total : pending.get(0);
    int bounds = known.size();
    for (int i = 0; i < pending.size(); i++) {
      bounds += pending.get(i).countBoundsNotIn(known);
    }
    return Math.min(bounds, ClassicBuckets.MAX_BOUNDS);
  }

  /** Adds buckets without taking on their bounds, unless they are the output's first. */
  public void addWithinBounds(long windowMillis, ClassicBuckets added) {
    ClassicBuckets oldest = pending.oldest();
    ClassicBuckets cell = cell(windowMillis);
    cell.adoptLayout(total);
    if (oldest != null) {
      cell.adoptLayout(oldest);
    }
    if (cell.hasBuckets()) {
      cell.addCounts(added);
    } else {
      cell.absorb(added);
    }
  }

  /**
   * A series that joins a running histogram needs a sample to increase from. It is written into the
   * window before, with the count that was below its bound then: a literal 0 would make that
   * window's histogram invalid, and the next one's increase a spike.
   */
  @Override
  void adoptLayout(Closing window, ClassicBuckets due) {
    window.classic.copyFrom(total);
    total.adoptLayout(due);
    if (isVisible()) {
      ClassicSeries.writeAdded(total, window.classic, window, window.previousMillis());
    }
  }

  @Override
  public int series() {
    ClassicBuckets next = pending.oldest();
    return Math.max(ClassicSeries.count(total), next == null ? 0 : ClassicSeries.count(next));
  }

  @Override
  void write(Closing window, long timeMillis, Exemplars exemplars) {
    ClassicSeries.write(total, window, timeMillis, startMillis(), exemplars);
  }

  @Override
  void writeMarkers(Closing window, long timeMillis) {
    ClassicSeries.markStale(total, null, window, timeMillis);
  }
}
