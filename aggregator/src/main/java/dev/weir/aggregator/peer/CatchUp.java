package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.ring.SlotSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when an aggregator that was away has the hints that its peers kept for it. */
final class CatchUp implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(CatchUp.class);
  // Routers go on hinting until they notice that the owner is back.
  private static final long AT_LEAST_MILLIS = 1_000;
  private static final long FOR_SILENT_PEERS_MILLIS = 3_000;
  private static final long AT_MOST_MILLIS = 30_000;

  private final StateMachine state;
  private final Prober prober;
  private final SilentPeers silent;
  private final Proposals proposals;
  private long startedMillis;
  private @Nullable SlotSet activeAtStart;

  CatchUp(StateMachine state, Prober prober, SilentPeers silent, Proposals proposals) {
    this.state = state;
    this.prober = prober;
    this.silent = silent;
    this.proposals = proposals;
  }

  @Override
  public boolean step(long nowMillis) {
    if (!state.catchingUp()) {
      return false;
    }
    SlotSet mine = activeAtStart;
    if (mine == null) {
      mine = state.ownership().active();
      activeAtStart = mine;
      startedMillis = nowMillis;
      prober.reset();
    }
    Map<String, Prober.Result> round =
        prober.round(silent.present(state.ownership().peers()), nowMillis);
    if (round == null) {
      return false;
    }
    SlotSet overtaken = SlotSet.NONE;
    long waitMillis = round.isEmpty() ? 0 : AT_LEAST_MILLIS;
    for (Prober.Result result : round.values()) {
      PeerState answer = result.answer();
      if (answer == null) {
        waitMillis = Math.max(waitMillis, FOR_SILENT_PEERS_MILLIS);
      } else {
        if (answer.lease().mayWrite()) {
          overtaken = overtaken.or(answer.active().and(mine));
        } else if (answer.active().intersects(mine) && !state.roster().isAbsent(answer.index())) {
          // Without a lease it cannot say yet which of the two has the newer state.
          waitMillis = AT_MOST_MILLIS;
        }
        if (answer.hasHints() && answer.ringSize() == state.ownership().ring().size()) {
          waitMillis = AT_MOST_MILLIS;
        }
      }
    }
    if (!overtaken.isEmpty()) {
      // Writing the old totals on top of the new ones would read as a spike.
      LOG.warn("Discarding {} that a peer began anew while this aggregator was away", overtaken);
      activeAtStart = mine.minus(overtaken);
      proposals.propose(Commands.discard(overtaken));
      return true;
    }
    if (Math.abs(nowMillis - startedMillis) < waitMillis) {
      return false;
    }
    activeAtStart = null;
    proposals.propose(Commands.caughtUp());
    return true;
  }
}
