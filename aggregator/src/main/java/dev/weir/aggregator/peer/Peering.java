package dev.weir.aggregator.peer;

import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.cluster.Transport;
import java.util.List;
import java.util.function.LongSupplier;

/** An aggregator's dealings with its peers: its duties toward them, and its answers to them. */
public final class Peering {
  private final StateMachine state;
  private final HandoverGates handoverGates;
  private final List<Duty> duties;

  /** {@code rows} estimates the size of the whole state, in rows. */
  public Peering(
      StateMachine state,
      Sink sink,
      Transport transport,
      Proposals proposals,
      LongSupplier rows,
      long timeoutMillis) {
    this.state = state;
    this.handoverGates = new HandoverGates(state, sink, transport, proposals, timeoutMillis);
    this.duties =
        List.of(
            handoverGates,
            new CatchUp(state, new Prober(state, transport), proposals),
            new EmptySlotClaimer(
                state.ownership(), new Prober(state, transport), proposals, timeoutMillis),
            new HintSender(state.ownership(), state.spool(), transport, proposals),
            new HandoverPlanner(state, new Prober(state, transport), proposals, rows),
            new HandoverSender(state, transport, proposals, handoverGates, timeoutMillis));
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
    Ownership ownership = state.ownership();
    return new PeerState(
            ownership.ring().size(),
            ownership.index(),
            ownership.held(),
            ownership.active(),
            List.copyOf(ownership.peers()),
            !state.spool().index().entriesFor(question.askerIndex()).isEmpty(),
            state.arrivals().verdictFor(question.askerId()),
            question.flushId() == 0 ? List.of() : handoverGates.undelivered(question.flushId()))
        .encode();
  }
}
