package dev.weir.client;

import dev.weir.client.export.Value;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** A gauge with its tags bound. Every flush reports its newest value. */
public final class Gauge extends Series {
  private static final long NOTHING = Double.doubleToRawLongBits(Double.NaN);

  private final AtomicLong sinceFlush = new AtomicLong(NOTHING);
  private long newest = NOTHING;

  Gauge(SeriesTable<?> table, Map<String, String> tags) {
    super(table, tags);
  }

  /** Sets the gauge. NaN and infinities are left out, and reported at the next flush. */
  public void record(double value) {
    if (!Double.isFinite(value)) {
      table.refuseValue();
      return;
    }
    sinceFlush.setRelease(Double.doubleToRawLongBits(value));
    written();
  }

  @Override
  Drained drain() {
    long recorded = sinceFlush.getAndSet(NOTHING);
    if (recorded != NOTHING) {
      newest = recorded;
    }
    Value value = newest == NOTHING ? null : new Value.Level(Double.longBitsToDouble(newest));
    return new Drained(value, recorded != NOTHING);
  }

  @Override
  void reset() {
    sinceFlush.set(NOTHING);
    newest = NOTHING;
  }
}
