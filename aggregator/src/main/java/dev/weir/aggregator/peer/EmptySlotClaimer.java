package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.common.ring.SlotSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when missing slots start empty, which is when no peer holds or wants them. That tells a
 * first install from a scale-up. A silent peer is waited for, up to the handover timeout.
 */
final class EmptySlotClaimer implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(EmptySlotClaimer.class);
  private static final long REPORT_EVERY_MILLIS = 30_000;

  private final Ownership ownership;
  private final Prober prober;
  private final Proposals proposals;
  private final long timeoutMillis;

  // Every peer that this wait has heard of, and when it last answered.
  private final Map<String, Long> heardMillis = new HashMap<>();
  private SlotSet askedAbout = SlotSet.NONE;
  private SlotSet unclaimedBefore = SlotSet.NONE;
  private boolean everHeld;
  private long reportedMillis;

  EmptySlotClaimer(Ownership ownership, Prober prober, Proposals proposals, long timeoutMillis) {
    this.ownership = ownership;
    this.prober = prober;
    this.proposals = proposals;
    this.timeoutMillis = timeoutMillis;
  }

  @Override
  public boolean step(long nowMillis) {
    SlotSet missing = ownership.missing();
    if (!askedAbout.containsAll(missing)) {
      prober.reset();
      unclaimedBefore = SlotSet.NONE;
      reportedMillis = nowMillis;
    }
    askedAbout = missing;
    if (missing.isEmpty()) {
      heardMillis.clear();
      everHeld = false;
      return false;
    }
    ownership.peers().forEach(address -> heardMillis.putIfAbsent(address, nowMillis));
    Map<String, Prober.Result> round = prober.round(new TreeSet<>(heardMillis.keySet()), nowMillis);
    if (round == null) {
      return false;
    }
    // Peers answer at different moments, so a slot in transit can slip through one round.
    SlotSet unclaimed = unclaimed(round, missing, nowMillis);
    SlotSet confirmed = unclaimed.and(unclaimedBefore);
    unclaimedBefore = unclaimed;
    if (confirmed.isEmpty()) {
      return false;
    }
    // A state that was seen and then lost may have counted anything up to now.
    long beganMillis = everHeld ? nowMillis : ownership.missingSinceMillis();
    if (everHeld) {
      LOG.warn("The state of {} never came; they begin anew, with zeros and baselines", confirmed);
    }
    proposals.propose(Commands.begin(confirmed, beganMillis));
    return true;
  }

  private SlotSet unclaimed(Map<String, Prober.Result> round, SlotSet missing, long nowMillis) {
    SlotSet unclaimed = missing;
    Set<String> waitingFor = new TreeSet<>();
    for (Map.Entry<String, Prober.Result> result : round.entrySet()) {
      String address = result.getKey();
      PeerState answer = result.getValue().answer();
      SlotSet claimed = SlotSet.NONE;
      if (answer != null) {
        heardMillis.put(address, nowMillis);
        everHeld |= answer.held().intersects(missing);
        claimed = learnOfPeers(answer, nowMillis) ? missing : answer.held().or(answer.wanted());
      } else if (nowMillis - heardMillis.getOrDefault(address, nowMillis) < timeoutMillis) {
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
