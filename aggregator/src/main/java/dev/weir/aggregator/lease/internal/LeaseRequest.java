package dev.weir.aggregator.lease.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * Asks a peer to renew a lease.
 *
 * @param sentMillis by the asker's wall clock, which is the one that stamps its samples
 * @param offer from the peer's last refusal, to take a new lease; 0 to ask for none
 */
record LeaseRequest(int index, Terms terms, long sentMillis, long offer) {
  static LeaseRequest read(ByteReader in) {
    return new LeaseRequest(in.getInt(), Terms.read(in), in.getLong(), in.getLong());
  }

  void write(ByteWriter out) {
    out.putInt(index);
    terms.write(out);
    out.putLong(sentMillis);
    out.putLong(offer);
  }
}
