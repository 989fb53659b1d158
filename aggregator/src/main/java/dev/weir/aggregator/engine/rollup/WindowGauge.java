package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.Cell;
import dev.weir.aggregator.engine.cell.PendingCells;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.function.Supplier;

/** A gauge of one window's cell alone, unwritten when the window is empty. */
public abstract class WindowGauge<C extends Cell<C>> extends Rollup {
  /** What a new output has room for. */
  public static final int FIRST_ROOM = 8;

  private final PendingCells<C> pending;
  // Cells keep their arrays, so the memory follows the fullest that any has been.
  private int room = FIRST_ROOM;

  WindowGauge(Supplier<C> newCell) {
    pending = new PendingCells<>(newCell);
  }

  abstract void write(Closing window, C cell);

  abstract int entries(C cell);

  /** Follows an addition to a cell. Returns whether {@link #room} has grown. */
  public final boolean outgrewRoom(C cell) {
    int entries = entries(cell);
    if (entries <= room) {
      return false;
    }
    room = entries;
    return true;
  }

  /** Whether one more entry would take more memory. */
  public final boolean isFull(C cell) {
    return entries(cell) >= room;
  }

  /** How many members or distinct values a window has had room for. */
  public final int room() {
    return room;
  }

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
  public final boolean hasSamplesFor(Closing window) {
    return pending.hasDue(window.endMillis());
  }

  @Override
  public final void rewind(long closedMillis, long openMillis) {
    pending.rewind(openMillis);
  }

  @Override
  public final boolean hasUnwritten() {
    return !pending.isEmpty();
  }

  @Override
  final void saveState(ByteWriter out) {
    out.putVarint(room);
    pending.save(out);
  }

  @Override
  final void loadState(ByteReader in) {
    room = Math.max(FIRST_ROOM, (int) in.getVarint());
    pending.load(in);
  }
}
