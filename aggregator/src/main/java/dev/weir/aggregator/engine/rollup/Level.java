package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.PendingSums;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/** The running sum of changes up and down, as a gauge. */
final class Level extends Rollup implements Summing {
  private final PendingSums pending = new PendingSums();
  private double level;

  @Override
  public void add(long windowMillis, double amount) {
    pending.add(windowMillis, amount);
  }

  @Override
  public void close(Closing window) {
    if (isVisible() || pending.hasDue(window.endMillis())) {
      level += pending.take(window.endMillis());
      writeGauge(window, level);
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

  /** All of it: what the successor has written so far are only the changes since it began. */
  @Override
  public double takeUnwritten() {
    double all = level + pending.take(Long.MAX_VALUE);
    level = 0;
    return all;
  }

  // Senders of changes never repeat the level, so a quiet spell must not wipe it out.
  @Override
  public boolean outlivesMarker() {
    return level != 0;
  }

  @Override
  void saveState(ByteWriter out) {
    out.putDouble(level);
    pending.save(out);
  }

  @Override
  void loadState(ByteReader in) {
    level = in.getDouble();
    pending.load(in);
  }
}
