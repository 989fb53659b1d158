package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Codec;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Set;

/**
 * What a {@link PeerState} says of leases. The first release leaves it out.
 *
 * @param takesPart false if it writes without a lease, and is going to stay so
 * @param disownsAsker whether it has yet to give the asker's data directory a lease, and had given
 *     one under that index before
 * @param absent the members whose slots it gives to the others
 * @param fenceMillis that of its roster
 */
record LeaseStanding(
    boolean takesPart,
    boolean mayWrite,
    boolean disownsAsker,
    Set<Integer> absent,
    long fenceMillis) {
  static final LeaseStanding NONE = new LeaseStanding(false, true, false, Set.of(), 0);

  static LeaseStanding read(ByteReader in) {
    return in.remaining() == 0
        ? NONE
        : new LeaseStanding(
            in.getBoolean(),
            in.getBoolean(),
            in.getBoolean(),
            Set.copyOf(Codec.readList(in, ByteReader::getInt)),
            in.getLong());
  }

  void write(ByteWriter out) {
    out.putBoolean(takesPart);
    out.putBoolean(mayWrite);
    out.putBoolean(disownsAsker);
    Codec.writeList(absent, (index, to) -> to.putInt(index), out);
    out.putLong(fenceMillis);
  }
}
