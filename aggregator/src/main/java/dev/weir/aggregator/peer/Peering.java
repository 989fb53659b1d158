package dev.weir.aggregator.peer;

import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.lease.internal.Leases;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.SpoolIndex;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.aggregator.state.internal.Tenure;
import dev.weir.common.cluster.Transport;
import java.util.Collection;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** An aggregator's dealings with its peers: its duties toward them, and its answers to them. */
public final class Peering {
  /** The unit in which the size of the state is estimated. */
  public static final int ROW_BYTES = 64;

  private static final long BACKLOG_MILLIS = 1_500;

  private final StateMachine state;
  private final Leases leases;
  private final Duty rosterKeeper;
  private final HandoverGates handoverGates;
  private final List<Duty> duties;

  /** For an aggregator without a lease. {@code rows} estimates the whole state's size, in rows. */
  public Peering(
      StateMachine state,
      Sink sink,
      Transport transport,
      Proposals proposals,
      LongSupplier rows,
      long timeoutMillis) {
    this(state, sink, transport, proposals, rows, timeoutMillis, Leases.none(transport));
  }

  /** As above, with the duties that move slots resting while there is no lease. */
  public Peering(
      StateMachine state,
      Sink sink,
      Transport transport,
      Proposals proposals,
      LongSupplier rows,
      long timeoutMillis,
      Leases leases) {
    this.state = state;
    this.leases = leases;
    SilentPeers silent = new SilentPeers(state, leases, timeoutMillis);
    HandoverGates gates =
        new HandoverGates(state, sink, transport, proposals, silent, timeoutMillis);
    this.handoverGates = gates;
    Supplier<Prober> prober = () -> new Prober(state, transport);
    this.rosterKeeper = new RosterKeeper(state, leases, prober.get(), proposals);
    HandoverPlanner planner = new HandoverPlanner(state, prober.get(), proposals, rows);
    this.duties =
        List.of(
            gates,
            new WhileLeased(leases, () -> new CatchUp(state, prober.get(), silent, proposals)),
            new WhileLeased(
                leases, () -> new EmptySlotClaimer(state, prober.get(), silent, proposals)),
            new HintSender(state, transport, proposals),
            new WhileLeased(leases, () -> planner),
            new WhileLeased(
                leases,
                () -> new HandoverSender(state, transport, proposals, gates, silent, planner)));
  }

  /** Like a change of ring, what this proposes has to be applied before any other duty runs. */
  public Duty rosterKeeper() {
    return rosterKeeper;
  }

  public List<Duty> duties() {
    return duties;
  }

  /** Due after each record other than a frame, so that no flush slips past a new gate. */
  public void holdSinkBack() {
    handoverGates.publish();
  }

  /** Whether any sample written here has yet to reach the store. */
  public boolean hasUndelivered() {
    return !handoverGates.undelivered(Long.MAX_VALUE).isEmpty();
  }

  public byte[] answer(Question question) {
    return answer(question, state.nowMillis());
  }

  /** As above, with the clock's time in place of the newest record's. */
  public byte[] answer(Question question, long nowMillis) {
    Ownership ownership = state.ownership();
    Tenure tenure = ownership.tenure();
    return new PeerState(
            ownership.ring().size(),
            ownership.index(),
            ownership.held(),
            ownership.active(),
            List.copyOf(ownership.peers()),
            hasHintsFor(question.askerIndex()),
            state.arrivals().verdictFor(question.askerId()),
            undelivered(question.flushId()),
            new LeaseStanding(
                leases.takesPart(),
                leases.mayWrite(),
                state.roster().disowns(question.askerIndex(), question.askerId()),
                ownership.placement().absent(),
                state.roster().fenceMillis()),
            new PeerPast(nowMillis, tenure, undelivered(tenure.releasedFlushId())))
        .encode();
  }

  private List<String> undelivered(long flushId) {
    return flushId == 0 ? List.of() : handoverGates.undelivered(flushId);
  }

  /** While a member is absent its hints never stop passing through, so only a backlog counts. */
  private boolean hasHintsFor(int index) {
    Collection<SpoolIndex.Entry> hints = state.spool().index().entriesFor(index);
    return !hints.isEmpty()
        && (state.ownership().placement().absent().isEmpty()
            || state.nowMillis() - hints.iterator().next().sentMillis() >= BACKLOG_MILLIS);
  }
}
