package dev.weir.aggregator.peer;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * The body of a probe.
 *
 * @param flushId the peer's flush that the asker is waiting behind; 0 for none
 */
public record Question(long askerId, int askerIndex, long flushId) {
  public static Question read(ByteReader in) {
    return new Question(in.getLong(), in.getInt(), in.getLong());
  }

  void write(ByteWriter out) {
    out.putLong(askerId);
    out.putInt(askerIndex);
    out.putLong(flushId);
  }
}
