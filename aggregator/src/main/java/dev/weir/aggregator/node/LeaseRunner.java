package dev.weir.aggregator.node;

import dev.weir.aggregator.lease.internal.Leases;
import dev.weir.aggregator.lease.internal.TakeoverOptions;
import dev.weir.aggregator.lease.internal.TakeoverStats;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.Agent;
import java.util.List;

/**
 * Renews the lease on the thread that writes the log. A long checkpoint thus costs no renewal,
 * while a disk that hangs or fails loses the lease, as it should.
 */
final class LeaseRunner implements Agent {
  private static final long IDLE_MILLIS = 250;
  private static final long LEASED_IDLE_MILLIS = 50;

  private final StateMachine state;
  private final GroupCommitter committer;
  private final Leases leases;
  private volatile boolean inUse;
  private volatile TakeoverStats stats = TakeoverStats.NONE;

  LeaseRunner(
      TakeoverOptions takeover,
      NodeOptions options,
      Node.Parts parts,
      StateMachine state,
      GroupCommitter committer,
      Wakers wakers) {
    this.state = state;
    this.committer = committer;
    this.leases =
        new Leases(
            takeover,
            new Leases.Host(
                options.index(),
                parts.randomId(),
                parts.transport(),
                parts.clock(),
                untilMillis -> committer.note(Commands.renewed(untilMillis)),
                wakers::wakeCommitter,
                options.handoverTimeoutMillis()));
    parts.sink().fence(leases::mayWrite);
  }

  Leases leases() {
    return leases;
  }

  @Override
  public int doWork() {
    if (inUse && !committer.failing()) {
      leases.renew();
    }
    return committer.doWork();
  }

  long idleMillis() {
    return inUse ? LEASED_IDLE_MILLIS : IDLE_MILLIS;
  }

  /** For the applier's thread, after it has applied records and told the sink. */
  void show() {
    leases.show(state.roster(), state.ownership().ring());
  }

  /** For the applier's thread, once the node has started. */
  void publish() {
    inUse = state.roster().own().inUse();
    Ownership ownership = state.ownership();
    List<Integer> absent = List.copyOf(ownership.placement().absent());
    SlotSet taken = SlotSet.NONE;
    if (!absent.isEmpty()) {
      taken = ownership.active().and(ownership.wanted()).minus(slotsOf(ownership.index()));
    }
    TakeoverStats last = stats;
    boolean same = absent.equals(last.absent()) && taken.size() == last.takenSlots();
    stats =
        new TakeoverStats(
            state.roster().own().binding(),
            !leases.mayWrite(),
            leases.arbiterFailing(),
            absent,
            same ? last.writesFor() : owners(taken, absent),
            taken.size());
  }

  TakeoverStats stats() {
    return stats;
  }

  private List<Integer> owners(SlotSet slots, List<Integer> among) {
    return among.stream().filter(index -> slotsOf(index).intersects(slots)).toList();
  }

  private SlotSet slotsOf(int index) {
    return SlotSet.ownedBy(index, state.ownership().ring().size());
  }
}
