package dev.weir.aggregator.peer;

import dev.weir.aggregator.lease.internal.Leases;
import dev.weir.aggregator.lease.internal.Roster;
import dev.weir.aggregator.lease.internal.Terms;
import dev.weir.aggregator.state.StateMachine;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Says when a peer that does not answer need not be waited for any longer. */
final class SilentPeers {
  private static final int UNKNOWN = -1;

  private final StateMachine state;
  private final Leases leases;
  private final long timeoutMillis;

  SilentPeers(StateMachine state, Leases leases, long timeoutMillis) {
    this.state = state;
    this.leases = leases;
    this.timeoutMillis = timeoutMillis;
  }

  /** A time to give to {@link #hasStopped}. */
  long mark() {
    return leases.steadyMillis();
  }

  boolean takesOver() {
    return leases.takesPart();
  }

  /** Whether asking it would only be a wait for a timeout. */
  boolean isAbsent(String address) {
    return state.roster().isAbsent(indexOf(address)) && takesOver();
  }

  Set<String> present(Set<String> addresses) {
    Set<String> present = new TreeSet<>(addresses);
    if (!state.roster().absent().isEmpty()) {
      present.removeIf(this::isAbsent);
    }
    return present;
  }

  /** Whether it had lost its lease for good at some time since the {@link #mark}. */
  boolean hasStopped(String address, long mark) {
    return isAbsent(address) && leases.hasStopped(indexOf(address), mark);
  }

  /**
   * Whether it is given up on time alone, which proves nothing. One that has a lease never is,
   * unless the ring has left it out: then those that could vouch for its end may be gone too.
   */
  boolean hasTimedOut(String address, long silentMillis) {
    if (!takesOver()) {
      return silentMillis >= timeoutMillis;
    }
    int index = indexOf(address);
    Roster.Member member = state.roster().members().get(index);
    boolean leased =
        member != null && member.terms().binding() && index < state.ownership().ring().size();
    // A new disk knows of no leases. It must be in touch with half of the ring, and hear them out.
    Terms own = state.roster().own();
    return !leased
        && own.binding()
        && silentMillis >= Math.max(timeoutMillis, 2 * own.afterMillis());
  }

  private int indexOf(String address) {
    int index = state.ownership().ring().indexOf(address);
    if (index != UNKNOWN) {
      return index;
    }
    for (Map.Entry<Integer, Roster.Member> each : state.roster().members().entrySet()) {
      if (each.getValue().terms().address().equals(address)) {
        return each.getKey();
      }
    }
    return UNKNOWN;
  }
}
