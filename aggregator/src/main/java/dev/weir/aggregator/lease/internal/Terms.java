package dev.weir.aggregator.lease.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * What a member has bound itself to: it writes only while half of the first {@code voters} members,
 * or the arbiter, renew its lease. A majority of those can therefore be sure that it has stopped.
 *
 * <p>Majorities of two ring sizes need not overlap, so a member first announces {@code nextVoters},
 * and goes by that only once half of both have logged it. To end its lease, it waits for the whole
 * ring.
 *
 * @param id that of its data directory
 * @param serial rises with each change
 * @param voters 0 while it writes without a lease, and so cannot be taken over
 */
public record Terms(
    long id, long serial, String address, long afterMillis, int voters, int nextVoters) {
  static final Terms NONE = new Terms(0, 0, "", 0, 0, 0);

  static Terms read(ByteReader in) {
    return new Terms(
        in.getLong(), in.getLong(), in.getString(), in.getLong(), in.getInt(), in.getInt());
  }

  /** Whether the member needs a lease to write. */
  public boolean binding() {
    return voters > 0;
  }

  /** Whether it has a lease, or is asking for one. */
  public boolean inUse() {
    return voters > 0 || nextVoters > 0;
  }

  public Timing timing() {
    return new Timing(afterMillis);
  }

  void write(ByteWriter out) {
    out.putLong(id);
    out.putLong(serial);
    out.putString(address);
    out.putLong(afterMillis);
    out.putInt(voters);
    out.putInt(nextVoters);
  }
}
