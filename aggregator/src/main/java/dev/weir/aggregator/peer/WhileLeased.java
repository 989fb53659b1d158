package dev.weir.aggregator.peer;

import dev.weir.aggregator.lease.internal.Leases;
import java.io.IOException;
import java.util.function.Supplier;

/**
 * A duty that rests while this aggregator has no lease. After a break it starts afresh, since what
 * peers said before may no longer hold.
 */
final class WhileLeased implements Duty {
  private final Leases leases;
  private final Supplier<Duty> factory;
  private Duty duty;
  private long heldSinceMillis;

  WhileLeased(Leases leases, Supplier<Duty> factory) {
    this.leases = leases;
    this.factory = factory;
    this.duty = factory.get();
  }

  @Override
  public boolean step(long nowMillis) throws IOException {
    if (!leases.mayWrite()) {
      return false;
    }
    long since = leases.heldSinceMillis();
    if (since != heldSinceMillis) {
      heldSinceMillis = since;
      duty = factory.get();
    }
    return duty.step(nowMillis);
  }
}
