package dev.weir.client;

import dev.weir.client.export.Distribution;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Map;

/** A histogram with its tags bound. */
public final class Histogram extends Series {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

  // A lane's owner collects a batch of values, and takes the sketch's lock once for all of them.
  // A lane holds the number of values ever written, the number folded, and a ring of values.
  private static final int BATCH = 64;
  private static final int WRITTEN = 0;
  private static final int FOLDED = 1;
  private static final int RING = 2;
  private static final int PADDING = 8;
  private static final int LANE_LENGTH = RING + BATCH + PADDING;

  private final long[] lanes = new long[PADDING + Lanes.COUNT * LANE_LENGTH];
  private final Sketch sketch;

  Histogram(SeriesTable<?> table, Map<String, String> tags) {
    super(table, tags);
    sketch = new Sketch(table.settings());
  }

  /** Adds a measurement. NaN and infinities are left out, and reported at the next flush. */
  public void record(double value) {
    if (!Double.isFinite(value)) {
      table.refuseValue();
      return;
    }
    Thread thread = Thread.currentThread();
    int lane = Lanes.of(thread);
    if (Lanes.claim(lane, thread)) {
      append(start(lane), value);
    } else {
      addNow(value);
    }
    written();
  }

  private void append(int start, double value) {
    long[] cells = lanes;
    long written = cells[start + WRITTEN];
    int place = (int) written & (BATCH - 1);
    if (place == 0) { // before the write, so a fold that runs out of stack is tried again
      fold(start);
    }
    cells[start + RING + place] = Double.doubleToRawLongBits(value);
    CELL.setRelease(cells, start + WRITTEN, written + 1);
  }

  private void addNow(double value) {
    synchronized (sketch) {
      sketch.adoptIfEmpty(table.settings());
      sketch.add(value);
    }
  }

  private void fold(int start) {
    synchronized (sketch) {
      sketch.adoptIfEmpty(table.settings());
      long written = (long) CELL.getVolatile(lanes, start + WRITTEN);
      long folded = lanes[start + FOLDED];
      // The owner folds before each round of the ring, so what waits never wraps around.
      int from = start + RING + ((int) folded & (BATCH - 1));
      sketch.addAll(lanes, from, from + (int) (written - folded));
      lanes[start + FOLDED] = written;
    }
  }

  @Override
  Drained drain() {
    synchronized (sketch) {
      for (int lane = 0; lane < Lanes.COUNT; lane++) {
        fold(start(lane));
      }
      Distribution recorded = sketch.drain();
      return new Drained(recorded, recorded.count() > 0);
    }
  }

  private static int start(int lane) {
    return PADDING + lane * LANE_LENGTH;
  }
}
