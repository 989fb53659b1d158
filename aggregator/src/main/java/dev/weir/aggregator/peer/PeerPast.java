package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Codec;
import dev.weir.aggregator.state.internal.Tenure;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.List;

/**
 * The last part of a {@link PeerState}, which the first release leaves out.
 *
 * @param nowMillis the peer's clock as it answered
 * @param undelivered the lanes that have yet to deliver the tenure's released flush
 */
record PeerPast(long nowMillis, Tenure tenure, List<String> undelivered) {
  static PeerPast read(ByteReader in) {
    return new PeerPast(in.getLong(), Tenure.read(in), Codec.readStrings(in));
  }

  void write(ByteWriter out) {
    out.putLong(nowMillis);
    tenure.write(out);
    Codec.writeStrings(undelivered, out);
  }

  /** One of its times by the asker's clock. The answer took a while, so this errs late. */
  long translate(long peerMillis, long askerNowMillis) {
    return askerNowMillis - Math.max(0, nowMillis - peerMillis);
  }
}
