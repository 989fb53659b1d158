package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.List;

/**
 * Slots arrived while their former owner still had samples of them queued for the store. Flushes
 * from here wait, on those lanes, until it has delivered them.
 *
 * @param firstFlushId the first flush of this aggregator that waits
 * @param peerFlushId the peer's flushes up to this one go first
 */
public record Gate(long firstFlushId, String address, long peerFlushId, List<String> lanes) {
  static Gate read(ByteReader in) {
    return new Gate(in.getLong(), in.getString(), in.getLong(), Codec.readStrings(in));
  }

  void write(ByteWriter out) {
    out.putLong(firstFlushId);
    out.putString(address);
    out.putLong(peerFlushId);
    Codec.writeStrings(lanes, out);
  }
}
