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
  private final Gatekeeper gatekeeper;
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
    this.gatekeeper = new Gatekeeper(state, sink, transport, proposals, timeoutMillis);
    this.duties =
        List.of(
            gatekeeper,
            new CatchUp(state, new Prober(state, transport), proposals),
            new Acquirer(state.ownership(), new Prober(state, transport), proposals, timeoutMillis),
            new HintCarrier(state.ownership(), state.spool(), transport, proposals),
            new HandoverPlanner(state, new Prober(state, transport), proposals, rows),
            new HandoverSender(state, transport, proposals, gatekeeper, timeoutMillis));
  }

  public List<Duty> duties() {
    return duties;
  }

  /** Due after each record other than a frame, so that no flush slips past a new gate. */
  public void holdSinkBack() {
    gatekeeper.publish();
  }

  /** Whether any sample written here has yet to reach the store. */
  public boolean hasUndelivered() {
    return !gatekeeper.undelivered(Long.MAX_VALUE).isEmpty();
  }

  public byte[] answer(Question question) {
    Ownership ownership = state.ownership();
    return new Answer(
            ownership.ring().size(),
            ownership.index(),
            ownership.held(),
            ownership.active(),
            List.copyOf(ownership.peers()),
            !state.spool().index().entriesFor(question.askerIndex()).isEmpty(),
            state.arrivals().verdictFor(question.askerId()),
            question.flushId() == 0 ? List.of() : gatekeeper.undelivered(question.flushId()))
        .encode();
  }
}
