package dev.weir.aggregator.state.internal;

import dev.weir.aggregator.engine.Engine;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;

/**
 * How slots start empty, and what they leave to those that had them before.
 *
 * @param beganMillis since when all their samples have come here
 * @param fenceMillis the last renewal of a former holder that had a lease, or 0
 * @param takeover whether nobody has written them since, so that the gap may be filled
 * @param countedUntilMillis until when one without a lease may have counted, or 0
 */
public record Beginning(
    long beganMillis, long fenceMillis, boolean takeover, long countedUntilMillis) {
  public static Beginning read(ByteReader in) {
    long beganMillis = in.getLong();
    return in.remaining() == 0
        ? new Beginning(beganMillis, 0, false, 0)
        : new Beginning(beganMillis, in.getLong(), in.getBoolean(), in.getLong());
  }

  public void write(ByteWriter out) {
    out.putLong(beganMillis);
    if (fenceMillis != 0 || countedUntilMillis != 0) {
      out.putLong(fenceMillis);
      out.putBoolean(takeover);
      out.putLong(countedUntilMillis);
    }
  }

  public void applyTo(Engine engine, SlotSet slots, long nowMillis) {
    engine.begin(slots, beganMillis);
    if (fenceMillis != 0) {
      engine.fence(slots, fenceMillis, takeover ? nowMillis : 0);
    }
    if (countedUntilMillis != 0) {
      engine.fenceLostState(slots, countedUntilMillis);
    }
  }
}
