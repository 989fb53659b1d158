package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Departure;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.DropReason;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends frozen slots to their receiver until it gives its verdict, and then acts on that. */
final class HandoverSender implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(HandoverSender.class);
  // The last flush of the slots is usually in flight. Waiting for it spares the receiver a gate.
  private static final long WAIT_FOR_QUEUE_MILLIS = 2_000;
  private static final long RESEND_FAILED_MILLIS = 1_000;
  private static final long RESEND_LOGGED_MILLIS = 30_000;

  private final StateMachine state;
  private final Transport transport;
  private final Proposals proposals;
  private final HandoverGates handoverGates;
  private final SilentPeers silent;
  private final HandoverPlanner planner;
  private final Map<Long, Attempt> attempts = new HashMap<>();

  HandoverSender(
      StateMachine state,
      Transport transport,
      Proposals proposals,
      HandoverGates handoverGates,
      SilentPeers silent,
      HandoverPlanner planner) {
    this.planner = planner;
    this.state = state;
    this.transport = transport;
    this.proposals = proposals;
    this.handoverGates = handoverGates;
    this.silent = silent;
  }

  @Override
  public boolean step(long nowMillis) throws IOException {
    for (Departure departure : state.ownership().departures()) {
      Attempt attempt =
          attempts.computeIfAbsent(departure.id(), unused -> new Attempt(departure, nowMillis));
      byte[] ending = attempt.advance(nowMillis);
      if (ending != null) {
        attempts.remove(departure.id());
        proposals.propose(ending);
        return true;
      }
    }
    return false;
  }

  private final class Attempt {
    private final Departure departure;
    private final Prober prober = new Prober(state, transport);
    private final long mark = silent.mark();
    private final long startedMillis;
    private long heardMillis;
    private @Nullable Call sending;
    private boolean reportedRefusal;

    Attempt(Departure departure, long nowMillis) {
      this.departure = departure;
      this.startedMillis = nowMillis;
      this.heardMillis = nowMillis;
    }

    /** Returns the record that ends the departure, once there is one. */
    byte @Nullable [] advance(long nowMillis) throws IOException {
      List<String> ring = state.ownership().ring();
      boolean onRing = departure.owner() < ring.size();
      String address = onRing ? ring.get(departure.owner()) : departure.address();
      if (silent.hasStopped(address, mark)) {
        return giveUp(address + " was taken over");
      }
      Prober.Result result = prober.poll(address, 0, nowMillis);
      if (result == null) {
        return null;
      }
      PeerState answer = result.answer();
      if (answer == null) {
        boolean waits = onRing || !silent.hasTimedOut(address, nowMillis - heardMillis);
        return waits ? null : giveUp(address + " left the ring");
      }
      heardMillis = nowMillis;
      if (answer.verdict().departure() != departure.id()) {
        if (sending != null && sending.tooLarge()) {
          planner.parcelWasTooLarge();
          return departure.slots().size() > 1
              ? Commands.thaw(departure.id())
              : giveUp(address + " has too small a heap for it, and left it");
        }
        sendIfDue(address, nowMillis);
        return null;
      }
      if (!answer.verdict().taken()) {
        return Commands.thaw(departure.id());
      }
      LOG.info("Handed {} over to {}", departure.slots(), address);
      return Commands.release(departure.id());
    }

    /** The receiver may have written higher totals, so these can never be used again. */
    private byte[] giveUp(String reason) {
      LOG.warn("Giving up {}: {} without a verdict", departure.slots(), reason);
      if (silent.takesOver()) {
        state.spool().countLost(DropReason.TAKEN_OVER, "the open windows of " + departure.slots());
        // They were counted here until they froze.
        proposals.propose(Commands.roster(state.roster().fencedAt(startedMillis)));
      }
      return Commands.release(departure.id());
    }

    private void sendIfDue(String address, long nowMillis) throws IOException {
      Call last = sending;
      if (last != null
          && !last.doneAndOlderThan(
              last.logged() ? RESEND_LOGGED_MILLIS : RESEND_FAILED_MILLIS, nowMillis)) {
        return;
      }
      if (last != null && last.refusal() != null && !reportedRefusal) {
        reportedRefusal = true;
        LOG.warn("{} cannot take {} yet: {}", address, departure.slots(), last.refusal());
      }
      List<String> undelivered = handoverGates.undelivered(departure.id());
      if (undelivered.isEmpty() || Math.abs(nowMillis - startedMillis) >= WAIT_FOR_QUEUE_MILLIS) {
        ByteWriter message = new ByteWriter();
        MessageKind.HANDOVER.begin(message);
        state.pack(departure, undelivered, message);
        sending = Call.start(transport, address, message, nowMillis);
      }
    }
  }
}
