package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.PendingSums;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/** The running total of increments. */
final class Counter extends Total implements Summing {
  private final PendingSums pending = new PendingSums();
  private double total;

  @Override
  public void add(long windowMillis, double amount) {
    pending.add(windowMillis, amount);
  }

  @Override
  public boolean hasSamplesFor(Closing window) {
    return pending.hasDue(window.endMillis());
  }

  @Override
  public void rewind(long closedMillis, long openMillis) {
    rewindStart(closedMillis);
    pending.rewind(openMillis);
  }

  @Override
  public boolean hasUnwritten() {
    return !pending.isEmpty();
  }

  @Override
  public boolean isUnused() {
    return !hasBegun() && pending.isEmpty();
  }

  @Override
  public void joinHistogram(Rollup neighbour, boolean isBelow, long unwrittenMillis) {
    if (neighbour instanceof Counter other) {
      total = isBelow ? other.total : 0;
      pending.copyFrom(other.pending, isBelow);
      if (other.hasBegun()) {
        absorb(unwrittenMillis);
      }
      if (other.hasBegun() || other.pending.hasDue(unwrittenMillis)) {
        beginAsJoining();
      }
    }
  }

  @Override
  public double takeUnwritten() {
    return pending.take(Long.MAX_VALUE);
  }

  @Override
  boolean prepare(Closing window, long throughMillis) {
    return pending.hasDue(throughMillis);
  }

  @Override
  void absorb(long throughMillis) {
    total = Math.min(Double.MAX_VALUE, total + pending.take(throughMillis));
  }

  @Override
  void write(Closing window, long timeMillis, Exemplars exemplars) {
    SeriesWriter writer = window.open(startMillis());
    writer.sample(timeMillis, total);
    exemplars.writeAll(writer);
  }

  @Override
  void saveTotal(ByteWriter out) {
    out.putDouble(total);
    pending.save(out);
  }

  @Override
  void loadTotal(ByteReader in) {
    total = in.getDouble();
    pending.load(in);
  }
}
