package dev.weir.aggregator.lease.internal;

import dev.weir.aggregator.lease.internal.Roster.Member;
import dev.weir.common.cluster.internal.Arbiter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Judges other members by what the voters and the arbiter say of them. */
final class Absences {
  private final int ownIndex;
  private final Grantor grantor;
  private final Voters voters;
  private final @Nullable Arbiter arbiter;
  private final Map<Integer, ArbiterWatch> watches = new HashMap<>();

  Absences(int ownIndex, Grantor grantor, Voters voters, @Nullable Arbiter arbiter) {
    this.ownIndex = ownIndex;
    this.grantor = grantor;
    this.voters = voters;
    this.arbiter = arbiter;
  }

  /**
   * Makes absent those that a majority has not heard, and whose entry the arbiter has revoked.
   *
   * @param matters whether a member may hold or want slots
   */
  Roster withAbsent(Roster roster, BiPredicate<Integer, Terms> matters, Moment now) {
    long since = now.steady() - roster.own().timing().evidence();
    Map<Integer, Map<Integer, Member>> reports = voters.reportsSince(since);
    Map<Integer, Terms> members = new TreeMap<>();
    // One that fell silent before this disk existed is known only from what others say.
    reports.values().forEach(each -> each.forEach((at, said) -> members.put(at, said.terms())));
    roster.members().forEach((at, member) -> members.put(at, member.terms()));
    members.remove(ownIndex);
    members.keySet().removeAll(roster.unleased());
    Set<Integer> watched = new HashSet<>(roster.absent());
    Roster next = roster;
    for (Map.Entry<Integer, Terms> each : members.entrySet()) {
      int index = each.getKey();
      Timing timing = each.getValue().timing();
      long silence = grantor.silence(index, now);
      if (silence < timing.fresh()
          || roster.isAbsent(index)
          || !matters.test(index, each.getValue())) {
        continue;
      }
      watched.add(index);
      Map<Integer, Terms> votes = votesOn(index, reports, member -> true);
      votes.put(ownIndex, each.getValue());
      boolean agreed = silence >= timing.silence() && isMajority(votes);
      if (isRevoked(index, timing, agreed, now.steady() - timing.evidence(), now) && agreed) {
        ArbiterWatch watch = watches.get(index);
        long seenMillis = watch == null ? 0 : watch.renewedMillis();
        next = grantor.revoke(next, index, each.getValue(), seenMillis, now);
      }
    }
    watches.keySet().retainAll(watched);
    return next;
  }

  /** Whether, at some time since the one given, the member had lost its lease for good. */
  boolean hasStopped(int index, Terms terms, long sinceSteady, Moment now) {
    Map<Integer, Terms> votes = absentVotes(index, sinceSteady, now);
    // Its newest terms may leave less time than those known here.
    long window = terms.timing().evidence();
    for (Terms each : votes.values()) {
      window = Math.min(window, each.timing().evidence());
    }
    long since = Math.max(sinceSteady, now.steady() - window);
    return isMajority(absentVotes(index, since, now))
        && isRevoked(index, terms.timing(), true, since, now);
  }

  private Map<Integer, Terms> absentVotes(int index, long sinceSteady, Moment now) {
    Map<Integer, Map<Integer, Member>> reports = voters.reportsSince(sinceSteady);
    reports.put(ownIndex, grantor.silent(now));
    return votesOn(index, reports, Member::absent);
  }

  private boolean isRevoked(int index, Timing timing, boolean revoke, long since, Moment now) {
    Arbiter store = arbiter;
    if (store == null) {
      return true;
    }
    ArbiterWatch watch = watches.computeIfAbsent(index, at -> new ArbiterWatch(store, at));
    if (watch.confirmed().steady() < since) {
      watch.step(timing, revoke, now);
    }
    return watch.confirmed().steady() >= since;
  }

  private static Map<Integer, Terms> votesOn(
      int index, Map<Integer, Map<Integer, Member>> reports, Predicate<Member> counts) {
    Map<Integer, Terms> votes = new TreeMap<>();
    reports.forEach(
        (voter, silent) -> {
          Member member = silent.get(index);
          if (member != null && counts.test(member)) {
            votes.put(voter, member.terms());
          }
        });
    return votes;
  }

  /** Whether these voters are a majority of both rings in the newest terms that any knows. */
  private static boolean isMajority(Map<Integer, Terms> votes) {
    Map<Long, Terms> newestById = new HashMap<>();
    for (Terms terms : votes.values()) {
      newestById.merge(terms.id(), terms, (a, b) -> a.serial() >= b.serial() ? a : b);
    }
    return !votes.isEmpty()
        && newestById.values().stream()
            .allMatch(
                terms ->
                    isMajority(votes.keySet(), terms.voters())
                        && isMajority(votes.keySet(), terms.nextVoters()));
  }

  private static boolean isMajority(Set<Integer> voters, int size) {
    return voters.stream().filter(index -> index < size).count() > size / 2;
  }
}
