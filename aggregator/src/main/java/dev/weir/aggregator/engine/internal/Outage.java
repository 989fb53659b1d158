package dev.weir.aggregator.engine.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * The last time that samples could not get here, because this aggregator or every router was away.
 * Senders come back with a backlog, so windows stay open for it.
 *
 * @param toMillis {@link #ONGOING} until it is over
 * @param heldMillis until the wait ends, windows close as if it were this time
 * @param waitMillis how long after its end that is; while it goes on, how far closings lag
 */
public record Outage(long fromMillis, long toMillis, long heldMillis, long waitMillis) {
  public static final long ONGOING = Long.MAX_VALUE;
  public static final Outage NONE = new Outage(0, 0, 0, 0);

  public static Outage read(ByteReader in) {
    return new Outage(in.getLong(), in.getLong(), in.getLong(), in.getLong());
  }

  public void write(ByteWriter out) {
    out.putLong(fromMillis);
    out.putLong(toMillis);
    out.putLong(heldMillis);
    out.putLong(waitMillis);
  }

  public boolean isOngoing() {
    return toMillis == ONGOING;
  }

  /** Whether any window is being kept open. */
  public boolean holds(long nowMillis) {
    return nowMillis < endMillis();
  }

  /** The outage that follows this one, or takes it further. */
  public Outage then(long nextFromMillis, long nextToMillis, long catchUpMillis) {
    boolean joined = holds(nextFromMillis);
    long from = joined ? Math.min(fromMillis, nextFromMillis) : nextFromMillis;
    // However often an aggregator restarts, its windows must go on closing.
    long held = Math.max(closingMillis(nextFromMillis), nextFromMillis - catchUpMillis);
    long wait =
        nextToMillis == ONGOING ? catchUpMillis : Math.min(catchUpMillis, nextToMillis - from);
    return new Outage(from, nextToMillis, held, wait);
  }

  /** The same, with the windows up to this time let go. */
  public Outage heldFrom(long millis) {
    return new Outage(fromMillis, toMillis, Math.max(heldMillis, millis), waitMillis);
  }

  /** The same, with the wait cut short. */
  public Outage releasedAt(long nowMillis) {
    return new Outage(fromMillis, toMillis, heldMillis, isOngoing() ? 0 : nowMillis - toMillis);
  }

  /** The time that windows go by. */
  public long closingMillis(long nowMillis) {
    if (!holds(nowMillis)) {
      return nowMillis;
    }
    return Math.min(
        nowMillis, isOngoing() ? Math.max(heldMillis, nowMillis - waitMillis) : heldMillis);
  }

  /** When a window closes that would otherwise have closed at this time. */
  public long postpone(long dueMillis) {
    if (dueMillis <= heldMillis || dueMillis == Long.MAX_VALUE) {
      return dueMillis;
    }
    return isOngoing() ? dueMillis + waitMillis : Math.max(dueMillis, endMillis());
  }

  /** Whether a window that got nothing says nothing. Senders take a while to come back. */
  public boolean missed(long windowEndMillis, long intervalMillis) {
    return windowEndMillis > fromMillis
        && windowEndMillis <= endMillis()
        && toMillis - fromMillis >= intervalMillis;
  }

  private long endMillis() {
    return isOngoing() ? ONGOING : toMillis + waitMillis;
  }
}
