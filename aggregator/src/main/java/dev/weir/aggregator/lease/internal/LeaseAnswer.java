package dev.weir.aggregator.lease.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Map;

/**
 * A peer's answer to a {@link LeaseRequest}.
 *
 * @param index the peer's own
 * @param offer goes with a refusal
 * @param silent the members that it has not heard for their {@code takeover_after}
 */
record LeaseAnswer(int index, Outcome outcome, long offer, Map<Integer, Roster.Member> silent) {
  enum Outcome {
    RENEWED,
    /** The terms are being logged. */
    PENDING,
    REFUSED
  }

  static LeaseAnswer read(ByteReader in) {
    return new LeaseAnswer(
        in.getInt(), in.getOneOf(Outcome.values()), in.getLong(), Roster.readMembers(in));
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.putInt(index);
    out.putByte(outcome.ordinal());
    out.putLong(offer);
    Roster.writeMembers(silent, out);
    return out.toArray();
  }
}
