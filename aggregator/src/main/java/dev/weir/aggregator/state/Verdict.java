package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * What became of a peer's newest departure here. It is final: a copy that arrives later is ignored.
 *
 * @param taken false if the peer should go on with the slots itself
 */
public record Verdict(long departure, boolean taken) {
  public static final Verdict NONE = new Verdict(0, false);

  public static Verdict read(ByteReader in) {
    return new Verdict(in.getLong(), in.getBoolean());
  }

  public void write(ByteWriter out) {
    out.putLong(departure);
    out.putBoolean(taken);
  }
}
