package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.PendingSums;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Aggregation;

/** Each window's increments, whole or for each second, as a gauge. An empty window gives 0. */
final class Rate extends Rollup implements Summing {
  private final PendingSums pending = new PendingSums();

  @Override
  public void add(long windowMillis, double amount) {
    pending.add(windowMillis, amount);
  }

  @Override
  public void close(Closing window) {
    long end = window.endMillis();
    if (isVisible() || pending.hasDue(end)) {
      // A window is longer than the interval when it stands in for some that were skipped.
      long millis = Math.max(end - window.previousMillis(), window.recipe().intervalMillis());
      boolean perSecond = window.recipe().aggregation() == Aggregation.RATE;
      writeGauge(window, pending.take(end) / (perSecond ? millis / 1000.0 : 1));
    }
  }

  @Override
  public boolean hasSamplesFor(Closing window) {
    return pending.hasDue(window.endMillis());
  }

  @Override
  public void rewind(long closedMillis, long openMillis) {
    pending.rewind(openMillis);
  }

  @Override
  public boolean hasUnwritten() {
    return !pending.isEmpty();
  }

  @Override
  void saveState(ByteWriter out) {
    pending.save(out);
  }

  @Override
  void loadState(ByteReader in) {
    pending.load(in);
  }
}
