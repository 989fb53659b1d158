package dev.weir.aggregator.peer;

import dev.weir.aggregator.lease.internal.Leases;
import dev.weir.aggregator.lease.internal.Roster;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.StateMachine;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what the leases decide: terms, who is absent, and that this aggregator was taken over. */
final class RosterKeeper implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(RosterKeeper.class);
  private static final long PROBE_EVERY_MILLIS = 500;

  private final StateMachine state;
  private final Leases leases;
  private final Prober prober;
  private final Proposals proposals;
  private boolean givingUp;
  private long probedMillis;

  RosterKeeper(StateMachine state, Leases leases, Prober prober, Proposals proposals) {
    this.state = state;
    this.leases = leases;
    this.prober = prober;
    this.proposals = proposals;
  }

  @Override
  public boolean step(long nowMillis) {
    Roster roster = state.roster();
    Ownership ownership = state.ownership();
    if (givingUp) {
      givingUp = false;
      leases.gaveUp();
    } else if (leases.mustGiveUp()) {
      LOG.warn(
          "This aggregator has lost its lease. It gives up its {}, and what it had queued for the"
              + " store; it gets its share back from those that took over",
          ownership.held());
      givingUp = true;
      proposals.propose(Commands.giveUp());
      return true;
    }
    if (roster.equals(Roster.EMPTY) && !leases.takesPart() && !leases.hasRequests()) {
      return false;
    }
    Roster next = leases.nextRoster(state.id(), ownership.address(), ownership.peers());
    if (next.equals(roster) && Math.abs(nowMillis - probedMillis) >= PROBE_EVERY_MILLIS) {
      probedMillis = nowMillis;
      next = withoutUnleased(roster, nowMillis);
    }
    if (next.equals(roster)) {
      return false;
    }
    report(roster, next);
    proposals.propose(Commands.roster(next));
    return true;
  }

  /** Forgets members that are silent only because they have no reason to ask here. */
  private Roster withoutUnleased(Roster roster, long nowMillis) {
    Roster next = roster;
    for (Map.Entry<Integer, Roster.Member> each : roster.members().entrySet()) {
      int index = each.getKey();
      if (index < state.ownership().ring().size()
          && leases.silenceMillis(index) >= each.getValue().terms().afterMillis() / 4) {
        Prober.Result result = prober.poll(state.ownership().ring().get(index), 0, nowMillis);
        PeerState answer = result == null ? null : result.answer();
        if (answer != null && answer.index() == index && needsNoVote(answer)) {
          leases.hear(index);
          next = next.without(index);
        }
      } else if (index < state.ownership().ring().size()) {
        prober.forget(state.ownership().ring().get(index));
      }
    }
    return next;
  }

  private boolean needsNoVote(PeerState answer) {
    return !answer.lease().takesPart()
        || (answer.lease().mayWrite() && state.ownership().index() >= answer.ringSize());
  }

  private void report(Roster before, Roster after) {
    for (int index = 0; index < state.ownership().ring().size(); index++) {
      String address = state.ownership().ring().get(index);
      if (after.isAbsent(index) && !before.isAbsent(index)) {
        LOG.warn("Aggregator {} is absent past takeover_after; the others take its slots", address);
      } else if (before.isAbsent(index) && !after.isAbsent(index)) {
        LOG.info("Aggregator {} has returned, and gets its slots back", address);
      }
    }
  }
}
