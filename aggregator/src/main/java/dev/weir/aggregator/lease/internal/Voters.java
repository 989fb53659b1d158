package dev.weir.aggregator.lease.internal;

import dev.weir.aggregator.lease.internal.Roster.Member;
import dev.weir.common.cluster.Transport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** The peers that are asked for this aggregator's lease, and what they say together. */
final class Voters {
  private final int ownIndex;
  private final Transport transport;
  private final Runnable wake;
  private final TreeMap<Integer, Voter> byIndex = new TreeMap<>();

  Voters(int ownIndex, Transport transport, Runnable wake) {
    this.ownIndex = ownIndex;
    this.transport = transport;
    this.wake = wake;
  }

  /** Asks the ring, and those of a former ring that still have a vote. */
  void ask(List<String> ring, Roster roster, boolean mayStartAnew, Moment now) {
    List<String> addresses = roster.withVotersOf(ring).voterAddresses();
    byIndex.tailMap(addresses.size()).clear();
    for (int index = 0; index < addresses.size(); index++) {
      if (index != ownIndex) {
        byIndex
            .computeIfAbsent(index, at -> new Voter(at, transport, wake))
            .ask(addresses.get(index), ownIndex, roster.own(), mayStartAnew, now);
      }
    }
  }

  void collect() {
    byIndex.values().forEach(Voter::collect);
  }

  /** Drops every renewal so far, and the calls under way. */
  void forget() {
    byIndex.clear();
  }

  /** The newest moment since which half of a ring of this size have renewed the lease. */
  Moment renewedByHalf(int size) {
    List<Moment> renewals = new ArrayList<>();
    byIndex.headMap(size).values().forEach(voter -> renewals.add(voter.renewed()));
    renewals.sort(Comparator.reverseOrder());
    int needed = othersForHalf(size);
    return needed > 0 && needed <= renewals.size() ? renewals.get(needed - 1) : Moment.NEVER;
  }

  boolean halfHaveLogged(Terms terms, int size) {
    return count(size, voter -> voter.hasLogged(terms)) >= othersForHalf(size);
  }

  boolean allHaveLogged(Terms terms, int size) {
    return count(size, voter -> voter.hasLogged(terms)) == size - ownVote(size);
  }

  boolean allAnswerSince(long steadyMillis, int size) {
    return count(size, voter -> voter.answerSince(steadyMillis) != null) == size - ownVote(size);
  }

  boolean anyRefusesSince(long steadyMillis) {
    return count(Integer.MAX_VALUE, voter -> voter.refusesSince(steadyMillis)) > 0;
  }

  /** By voter, the members that each has reported as silent when asked since that time. */
  Map<Integer, Map<Integer, Member>> reportsSince(long steadyMillis) {
    Map<Integer, Map<Integer, Member>> reports = new TreeMap<>();
    byIndex.forEach(
        (index, voter) -> {
          LeaseAnswer answer = voter.answerSince(steadyMillis);
          if (answer != null && !answer.silent().isEmpty()) {
            reports.put(index, answer.silent());
          }
        });
    return reports;
  }

  /** Half, rounded up, is enough to keep all the others from being a majority. */
  private int othersForHalf(int size) {
    return (size + 1) / 2 - ownVote(size);
  }

  private int ownVote(int size) {
    return ownIndex < size ? 1 : 0;
  }

  private long count(int size, Predicate<Voter> test) {
    return byIndex.headMap(size).values().stream().filter(test).count();
  }
}
