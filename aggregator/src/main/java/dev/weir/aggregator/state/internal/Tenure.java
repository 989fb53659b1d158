package dev.weir.aggregator.state.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * What those who begin slots anew need to know of an aggregator's past, by its own clock.
 *
 * @param sinceMillis a state that had its place before may have counted samples until then. As a
 *     rule it is when this one began from nothing
 * @param firstHeldMillis when it first had any slot, or {@link #NEVER}
 * @param releasedFlushId its flushes up to this one may have samples of slots that it has let go
 */
public record Tenure(long sinceMillis, long firstHeldMillis, long releasedFlushId) {
  public static final long NEVER = Long.MAX_VALUE;

  /** For a state that has not recorded its past, which is then taken to be long ago. */
  public static Tenure unknown(boolean holdsSlots) {
    return new Tenure(0, holdsSlots ? 0 : NEVER, 0);
  }

  public static Tenure read(ByteReader in) {
    return new Tenure(in.getLong(), in.getLong(), in.getLong());
  }

  public void write(ByteWriter out) {
    out.putLong(sinceMillis);
    out.putLong(firstHeldMillis);
    out.putLong(releasedFlushId);
  }

  public Tenure begunAt(long nowMillis) {
    return new Tenure(nowMillis, firstHeldMillis, releasedFlushId);
  }

  public Tenure holdingAt(long nowMillis) {
    return new Tenure(sinceMillis, Math.min(firstHeldMillis, nowMillis), releasedFlushId);
  }

  public Tenure releasing(long flushId) {
    return new Tenure(sinceMillis, firstHeldMillis, Math.max(releasedFlushId, flushId));
  }
}
