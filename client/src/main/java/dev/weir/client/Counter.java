package dev.weir.client;

import dev.weir.client.export.Value;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Map;

/** A count with its tags bound. */
public final class Counter extends Series {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int LONGS_PER_CACHE_LINE = 8;

  // A lane has two running totals: its owner's, then one that other threads add to atomically.
  // The first cache line is left empty, since every thread reads the array's length from it.
  private final long[] cells = new long[(Lanes.COUNT + 1) * LONGS_PER_CACHE_LINE];
  private long flushed;

  Counter(SeriesTable<?> table, Map<String, String> tags) {
    super(table, tags);
  }

  /** Adds one. */
  public void record() {
    record(1);
  }

  /** Adds to the count. A negative amount is left out, and reported at the next flush. */
  public void record(long amount) {
    if (amount < 0) {
      table.refuseValue();
      return;
    }
    Thread thread = Thread.currentThread();
    int lane = Lanes.of(thread);
    int cell = ownersCell(lane);
    long[] totals = cells;
    if (Lanes.claim(lane, thread)) {
      CELL.setRelease(totals, cell, totals[cell] + amount);
    } else {
      long unused = (long) CELL.getAndAdd(totals, cell + 1, amount);
    }
    written();
  }

  @Override
  Drained drain() {
    long total = 0;
    for (int lane = 0; lane < Lanes.COUNT; lane++) {
      total += (long) CELL.getVolatile(cells, ownersCell(lane));
      total += (long) CELL.getVolatile(cells, ownersCell(lane) + 1);
    }
    long increase = total - flushed; // right even where the totals have wrapped around
    flushed = total;
    if (increase < 0) { // more than a long can hold, in one interval
      table.refuseValue();
      increase = 0;
    }
    return new Drained(new Value.Count(increase), increase > 0);
  }

  private static int ownersCell(int lane) {
    return (lane + 1) * LONGS_PER_CACHE_LINE;
  }
}
