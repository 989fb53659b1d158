package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.Cell;
import dev.weir.aggregator.engine.cell.PendingCells;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.function.Supplier;

/** A gauge of one window's cell alone, unwritten when the window is empty. */
public abstract class WindowGauge<C extends Cell<C>> extends Rollup {
  private final PendingCells<C> pending;

  WindowGauge(Supplier<C> newCell) {
    pending = new PendingCells<>(newCell);
  }

  abstract void write(Closing window, C cell);

  public final C cell(long windowMillis) {
    return pending.at(windowMillis);
  }

  @Override
  public final void close(Closing window) {
    C due = pending.due(window.endMillis());
    if (due != null) {
      write(window, due);
      pending.release();
    }
  }

  @Override
  public final boolean hasUnwritten() {
    return !pending.isEmpty();
  }

  @Override
  final void saveState(ByteWriter out) {
    pending.save(out);
  }

  @Override
  final void loadState(ByteReader in) {
    pending.load(in);
  }
}
