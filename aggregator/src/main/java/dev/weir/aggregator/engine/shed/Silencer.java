package dev.weir.aggregator.engine.shed;

import dev.weir.aggregator.engine.output.Output;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.HistogramPoint;

/** Takes a shed output's samples. If the store has its series, it ends them with stale markers. */
public final class Silencer implements SeriesWriter {
  private final SeriesWriter store;
  private final Output output;
  private final Drops drops;
  private final boolean marking;

  /** Serves for one closing of one output. */
  public Silencer(SeriesWriter store, Output output, Drops drops) {
    this.store = store;
    this.output = output;
    this.drops = drops;
    this.marking = output.isInStore();
  }

  @Override
  public void series(SeriesInfo info, byte[] labels, int offset, int length, long startMillis) {
    if (marking) {
      store.series(info, labels, offset, length, 0);
    }
  }

  @Override
  public void sample(long timeMillis, double value) {
    drop(timeMillis, false);
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    drop(timeMillis, true);
  }

  @Override
  public void stale(long timeMillis, boolean histogram) {
    if (marking) {
      store.stale(timeMillis, histogram);
      output.inStore(false);
    }
  }

  @Override
  public void exemplar(long timeMillis, double value, byte[] labels, int offset, int length) {}

  private void drop(long timeMillis, boolean histogram) {
    stale(timeMillis, histogram);
    if (drops.count(DropReason.POOL, 1)) {
      drops.example(DropReason.POOL, output.toString());
    }
  }
}
