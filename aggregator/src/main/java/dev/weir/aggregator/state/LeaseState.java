package dev.weir.aggregator.state;

import dev.weir.aggregator.lease.internal.Roster;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/** What the log says about leases. It stays blank where nobody has set {@code takeover_after}. */
final class LeaseState {
  private Roster roster = Roster.EMPTY;
  private long untilMillis;
  private long discardedFlushId;

  Roster roster() {
    return roster;
  }

  void roster(Roster next) {
    roster = next;
  }

  long discardedFlushId() {
    return discardedFlushId;
  }

  /** Whether a record of this time comes too late to be folded, or to close a window. */
  boolean lapsedAt(long recordMillis) {
    return roster.own().binding() && recordMillis > untilMillis;
  }

  void renew(long newUntilMillis) {
    untilMillis = newUntilMillis;
  }

  void giveUp(long position) {
    discardedFlushId = position;
    roster = roster.fencedAt(untilMillis - roster.own().timing().fresh());
  }

  /** Whoever begins the discarded slots anew must leave what came before this time alone. */
  void discard(long nowMillis) {
    if (!isBlank()) {
      roster = roster.fencedAt(nowMillis);
    }
  }

  void write(ByteWriter out) {
    roster.write(out);
    out.putLong(untilMillis);
    out.putLong(discardedFlushId);
  }

  void read(ByteReader in) {
    roster = Roster.read(in);
    untilMillis = in.getLong();
    discardedFlushId = in.getLong();
  }

  boolean isBlank() {
    return roster.equals(Roster.EMPTY) && discardedFlushId == 0;
  }
}
