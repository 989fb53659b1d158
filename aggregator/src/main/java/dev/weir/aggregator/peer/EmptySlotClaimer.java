package dev.weir.aggregator.peer;

import dev.weir.aggregator.lease.internal.Timing;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.aggregator.state.internal.Beginning;
import dev.weir.common.ring.SlotSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when missing slots start empty, which is when no peer holds or wants them. That tells a
 * first install from a scale-up. A silent peer is waited for, as {@link SilentPeers} says.
 *
 * <p>Takeover is no more than this: an absent member's slots are missing at others, and it is not
 * waited for once it is known to have stopped <i>since they became missing</i>. If it comes back
 * after that it has to ask first, and hears that they are wanted here.
 */
final class EmptySlotClaimer implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(EmptySlotClaimer.class);
  private static final long REPORT_EVERY_MILLIS = 30_000;
  private static final long FOR_HINTS_MILLIS = 10_000;

  private final StateMachine state;
  private final Ownership ownership;
  private final Prober prober;
  private final Proposals proposals;
  private final SilentPeers silent;

  // Every peer that this wait has heard of, and when it last answered.
  private final Map<String, Long> heardMillis = new HashMap<>();
  private SlotSet askedAbout = SlotSet.NONE;
  private SlotSet unclaimedBefore = SlotSet.NONE;
  private boolean everHeld;
  // The latest that a peer was heard that has timed out since; 0 if none has.
  private long silentSinceMillis;
  private long askedMark;
  private long fenceMillis;
  private long reportedMillis;

  EmptySlotClaimer(StateMachine state, Prober prober, SilentPeers silent, Proposals proposals) {
    this.state = state;
    this.ownership = state.ownership();
    this.prober = prober;
    this.proposals = proposals;
    this.silent = silent;
  }

  @Override
  public boolean step(long nowMillis) {
    SlotSet missing = ownership.missing();
    if (!askedAbout.containsAll(missing)) {
      prober.reset();
      unclaimedBefore = SlotSet.NONE;
      reportedMillis = nowMillis;
      askedMark = silent.mark();
    }
    askedAbout = missing;
    if (missing.isEmpty()) {
      heardMillis.clear();
      everHeld = false;
      silentSinceMillis = 0;
      return false;
    }
    ownership.peers().forEach(address -> heardMillis.putIfAbsent(address, nowMillis));
    Set<String> present = silent.present(heardMillis.keySet());
    Set<String> waitingFor = new TreeSet<>();
    for (String address : heardMillis.keySet()) {
      if (!present.contains(address)
          && !silent.hasStopped(address, askedMark)
          && !hasTimedOut(address, nowMillis)) {
        waitingFor.add(address + " (absent, but not known to have stopped)");
      }
    }
    Map<String, Prober.Result> round = prober.round(present, nowMillis);
    if (round == null) {
      return false;
    }
    // Peers answer at different moments, so a slot in transit can slip through one round.
    SlotSet unclaimed = unclaimed(round, missing, waitingFor, nowMillis);
    SlotSet confirmed = unclaimed.and(unclaimedBefore);
    unclaimedBefore = unclaimed;
    if (confirmed.isEmpty()) {
      return false;
    }
    if (everHeld) {
      LOG.warn("The state of {} never came; they begin anew, with zeros and baselines", confirmed);
    }
    FormerHolders former = new FormerHolders(ownership, round);
    former.proposeGates(proposals);
    long countedUntilMillis = former.countedUntilMillis(silentSinceMillis, nowMillis);
    proposals.propose(
        Commands.begin(confirmed, beginning(confirmed, countedUntilMillis, nowMillis)));
    return true;
  }

  private Beginning beginning(SlotSet slots, long countedUntilMillis, long nowMillis) {
    // A state that was seen and then lost may have counted anything up to now.
    long beganMillis = everHeld ? nowMillis : ownership.missingSinceMillis();
    // A clock that was once hours ahead must not keep these blank for hours.
    long fence =
        Math.min(Math.max(fenceMillis, state.roster().fenceMillis()), nowMillis + takeoverMillis());
    if (fence == 0) {
      return new Beginning(beganMillis, 0, false, countedUntilMillis);
    }
    // The margin is for senders whose clocks are ahead of the former owner's.
    long stoppedMillis = fence + Timing.MAX_FRESH_MILLIS + takeoverMillis() / 8;
    boolean takeover =
        silent.takesOver() && isTakeover(slots) && silentSinceMillis == 0 && !everHeld;
    return new Beginning(
        takeover ? stoppedMillis : Math.max(stoppedMillis, beganMillis),
        fence,
        takeover,
        countedUntilMillis);
  }

  private boolean isTakeover(SlotSet slots) {
    return !slots.intersects(SlotSet.ownedBy(ownership.index(), ownership.ring().size()));
  }

  private long takeoverMillis() {
    return state.roster().own().afterMillis();
  }

  private boolean hasTimedOut(String address, long nowMillis) {
    long lastHeardMillis = heardMillis.getOrDefault(address, nowMillis);
    boolean over = silent.hasTimedOut(address, nowMillis - lastHeardMillis);
    if (over) {
      silentSinceMillis = Math.max(silentSinceMillis, lastHeardMillis);
    }
    return over;
  }

  /** Hints that come after the first windows have closed would all land in one. */
  private boolean awaitsHints(PeerState answer, SlotSet missing) {
    return (answer.hasHints() || !answer.lease().absent().equals(ownership.placement().absent()))
        && isTakeover(missing)
        && silent.mark() - askedMark < Math.min(FOR_HINTS_MILLIS, takeoverMillis() / 4);
  }

  private SlotSet unclaimed(
      Map<String, Prober.Result> round, SlotSet missing, Set<String> waitingFor, long nowMillis) {
    SlotSet unclaimed = waitingFor.isEmpty() ? missing : SlotSet.NONE;
    for (Map.Entry<String, Prober.Result> result : round.entrySet()) {
      String address = result.getKey();
      PeerState answer = result.getValue().answer();
      SlotSet claimed = SlotSet.NONE;
      if (answer != null) {
        heardMillis.put(address, nowMillis);
        everHeld |= answer.held().intersects(missing);
        fenceMillis = Math.max(fenceMillis, answer.lease().fenceMillis());
        boolean early =
            learnOfPeers(answer, nowMillis)
                || answer.lease().disownsAsker()
                || awaitsHints(answer, missing);
        claimed = early ? missing : answer.held().or(answer.wanted());
      } else if (!hasTimedOut(address, nowMillis)) {
        claimed = missing;
      }
      if (claimed.intersects(missing)) {
        waitingFor.add(
            address + (answer == null ? " (no answer)" : " (ring of " + answer.ringSize() + ")"));
      }
      unclaimed = unclaimed.minus(claimed);
    }
    if (!waitingFor.isEmpty() && nowMillis - reportedMillis >= REPORT_EVERY_MILLIS) {
      reportedMillis = nowMillis;
      LOG.warn("Holding the samples of {} while waiting for {}", missing, waitingFor);
    }
    return unclaimed;
  }

  /** Returns whether the answer names an aggregator that has yet to be asked. */
  private boolean learnOfPeers(PeerState answer, long nowMillis) {
    boolean learned = false;
    for (String address : answer.peers()) {
      if (!address.equals(ownership.address())) {
        learned |= heardMillis.putIfAbsent(address, nowMillis) == null;
      }
    }
    return learned;
  }
}
