package dev.weir.aggregator.lease.internal;

import dev.weir.aggregator.lease.internal.LeaseAnswer.Outcome;
import dev.weir.aggregator.lease.internal.Roster.Member;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Renews the leases of peers, and knows how long each has been silent. Only terms that are logged
 * are renewed, and a restart counts as a renewal of all, so none needs a write to disk. Safe on any
 * thread.
 */
final class Grantor {
  private final int ownIndex;
  // Keeps an offer of an earlier process from being taken for one of this.
  private final long offerSalt;
  private final Map<Integer, Moment> renewed = new HashMap<>();
  // Changes that already decide the answers, though the roster does not have them yet.
  private final Map<Integer, Terms> accepted = new TreeMap<>();
  private final Set<Integer> logging = new HashSet<>();
  private final Moment started;
  private Roster roster = Roster.EMPTY;
  private long replacedMillis;

  Grantor(int ownIndex, long offerSalt, Moment started) {
    this.ownIndex = ownIndex;
    this.offerSalt = offerSalt;
    this.started = started;
  }

  synchronized void show(Roster logged) {
    roster = logged;
  }

  synchronized LeaseAnswer answer(LeaseRequest request, Moment now) {
    Outcome outcome = request.index() == ownIndex ? Outcome.REFUSED : decide(request, now);
    long offer = outcome == Outcome.REFUSED ? now.steady() + offerSalt : 0;
    return new LeaseAnswer(ownIndex, outcome, offer, silent(now));
  }

  /** The members that are absent, or have been silent for long enough to be. */
  synchronized Map<Integer, Member> silent(Moment now) {
    Map<Integer, Member> silent = new TreeMap<>();
    roster
        .members()
        .forEach(
            (index, member) -> {
              boolean overdue = silence(index, now) >= member.terms().timing().silence();
              if (member.absent() ? !isChanging(index) : overdue) {
                silent.put(index, member);
              }
            });
    return silent;
  }

  synchronized void hear(int index, Moment now) {
    renewed.put(index, now);
  }

  synchronized long silence(int index, Moment now) {
    return now.since(lastRenewal(index));
  }

  synchronized boolean hasChanges() {
    return !accepted.isEmpty() || !logging.isEmpty();
  }

  /** Adds the terms accepted since the last call, all of whose changes must have been shown. */
  synchronized Roster withAccepted(Roster current) {
    logging.clear();
    logging.addAll(accepted.keySet());
    Roster next = current.fencedAt(replacedMillis);
    for (Map.Entry<Integer, Terms> each : accepted.entrySet()) {
      next = next.with(each.getKey(), new Member(each.getValue(), false));
    }
    accepted.clear();
    return next;
  }

  /** Makes a member absent, unless it has just been heard. The result must be logged. */
  synchronized Roster revoke(Roster current, int index, Terms terms, long seenMillis, Moment now) {
    if (isChanging(index) || silence(index, now) < terms.timing().silence()) {
      return current;
    }
    logging.add(index);
    long lastMillis = Math.max(seenMillis, lastRenewal(index).wall());
    return current.with(index, new Member(terms, true)).fencedAt(bounded(lastMillis, terms, now));
  }

  private Outcome decide(LeaseRequest request, Moment now) {
    int index = request.index();
    if (isChanging(index)) {
      return Outcome.PENDING;
    }
    Terms asked = request.terms();
    Member known = roster.members().get(index);
    boolean continues =
        known != null
            && !known.absent()
            && known.terms().id() == asked.id()
            && (known.terms().serial() < asked.serial() || known.terms().equals(asked));
    if (!continues && !mayStartAnew(request, now)) {
      return Outcome.REFUSED;
    }
    Moment before = lastRenewal(index);
    boolean renews = known != null && continues && known.terms().equals(asked);
    if (known != null && known.terms().id() != asked.id()) {
      replacedMillis = Math.max(replacedMillis, bounded(before.wall(), known.terms(), now));
    }
    // Its clock bounds what it stamps. If that is behind, this one bounds what it has counted.
    long wall = Math.max(request.sentMillis(), now.wall());
    // Requests may overtake each other, but a clock that was put right must count as well.
    long behind = before.wall() - wall;
    boolean overtaken = renews && behind > 0 && behind < asked.afterMillis();
    renewed.put(index, new Moment(now.steady(), overtaken ? before.wall() : wall));
    if (!renews) {
      accepted.put(index, asked);
    }
    return renews ? Outcome.RENEWED : Outcome.PENDING;
  }

  /**
   * A member takes up an offer only while it has a lease from others, or has given everything up.
   * The offer's age shows that this was so just now.
   */
  private boolean mayStartAnew(LeaseRequest request, Moment now) {
    long age = now.steady() + offerSalt - request.offer();
    if (request.offer() == 0 || age < 0 || age > request.terms().timing().offer()) {
      return false;
    }
    // The process with the former disk may still be running, where nobody can reach it.
    Member known = roster.members().get(request.index());
    return known == null
        || known.absent()
        || known.terms().id() == request.terms().id()
        || silence(request.index(), now) >= known.terms().timing().certain();
  }

  private boolean isChanging(int index) {
    return accepted.containsKey(index) || logging.contains(index);
  }

  private Moment lastRenewal(int index) {
    return renewed.getOrDefault(index, started);
  }

  /** A member whose clock was hours ahead must not keep its slots blank for hours. */
  private static long bounded(long millis, Terms terms, Moment now) {
    return Math.min(millis, now.wall() + terms.afterMillis());
  }
}
