package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.internal.Tenure;
import java.util.Map;
import java.util.TreeMap;

/**
 * What may be left of those that had slots which now begin anew, going by one round of answers.
 *
 * <p>A stand-in may hold a cumulative point that is older than one which a former holder counted.
 * As a baseline, it would have the step between the two counted twice. Without a lease nobody knows
 * when that holder stopped, only that it had by the time that its successor began.
 */
final class FormerHolders {
  // A peer whose clock is hours ahead must not keep cumulative series blank for hours.
  private static final long MAX_AHEAD_MILLIS = 60_000;

  private final Ownership ownership;
  private final Map<String, PeerState> answers = new TreeMap<>();

  FormerHolders(Ownership ownership, Map<String, Prober.Result> round) {
    this.ownership = ownership;
    round.forEach(
        (address, result) -> {
          if (result.answer() != null) {
            answers.put(address, result.answer());
          }
        });
  }

  /**
   * Until when a state that is now lost may have counted samples; 0 in a new cluster.
   *
   * @param silentSinceMillis the latest that a peer was heard that is now given up, or 0
   */
  long countedUntilMillis(long silentSinceMillis, long nowMillis) {
    // A lone aggregator has no stand-in.
    if (ownership.peers().isEmpty() || isNewCluster(nowMillis)) {
      return 0;
    }
    long until = Math.max(silentSinceMillis, Math.min(ownership.tenure().sinceMillis(), nowMillis));
    long ahead = 0;
    for (PeerState answer : answers.values()) {
      PeerPast past = answer.past();
      if (past != null) {
        until = Math.max(until, past.translate(past.tenure().sinceMillis(), nowMillis));
        ahead = Math.max(ahead, past.nowMillis() - nowMillis);
      }
    }
    // Routers stamp the samples, and this clock may be behind theirs.
    return until + Math.min(ahead, MAX_AHEAD_MILLIS);
  }

  /** Keeps the flushes from here on behind what peers have queued of slots that they let go. */
  void proposeGates(Proposals proposals) {
    answers.forEach(
        (address, answer) -> {
          PeerPast past = answer.past();
          if (past != null && !past.undelivered().isEmpty()) {
            proposals.propose(
                Commands.gate(address, past.tenure().releasedFlushId(), past.undelivered()));
          }
        });
  }

  /** In a new cluster nobody has a slot before all have answered, and so before all have begun. */
  private boolean isNewCluster(long nowMillis) {
    Tenure own = ownership.tenure();
    return own.firstHeldMillis() >= ownership.missingSinceMillis()
        && answers.values().stream()
            .noneMatch(answer -> heldBefore(answer, own.sinceMillis(), nowMillis));
  }

  private static boolean heldBefore(PeerState answer, long millis, long nowMillis) {
    PeerPast past = answer.past();
    if (past == null) {
      return !answer.held().isEmpty();
    }
    long firstHeldMillis = past.tenure().firstHeldMillis();
    return firstHeldMillis != Tenure.NEVER && past.translate(firstHeldMillis, nowMillis) < millis;
  }
}
