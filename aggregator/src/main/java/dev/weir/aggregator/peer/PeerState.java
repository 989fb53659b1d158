package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Codec;
import dev.weir.aggregator.state.Verdict;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.internal.Placement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A peer's state at one point of its log.
 *
 * @param peers the aggregators that it knows of, past members included
 * @param hasHints whether it keeps frames for the asker
 * @param verdict on the asker's newest handover
 * @param undelivered the lanes that have yet to deliver the flush that the question named
 */
record PeerState(
    int ringSize,
    int index,
    SlotSet held,
    SlotSet active,
    List<String> peers,
    boolean hasHints,
    Verdict verdict,
    List<String> undelivered,
    LeaseStanding lease,
    @Nullable PeerPast past) {

  static PeerState read(ByteReader in) {
    return new PeerState(
        in.getInt(),
        in.getInt(),
        SlotSet.read(in),
        SlotSet.read(in),
        Codec.readStrings(in),
        in.getBoolean(),
        Verdict.read(in),
        Codec.readStrings(in),
        LeaseStanding.read(in),
        in.remaining() == 0 ? null : PeerPast.read(in));
  }

  SlotSet wanted() {
    return new Placement(ringSize, lease.absent()).slotsOf(index);
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.putInt(ringSize);
    out.putInt(index);
    held.write(out);
    active.write(out);
    Codec.writeStrings(peers, out);
    out.putBoolean(hasHints);
    verdict.write(out);
    Codec.writeStrings(undelivered, out);
    lease.write(out);
    if (past != null) {
      past.write(out);
    }
    return out.toArray();
  }
}
