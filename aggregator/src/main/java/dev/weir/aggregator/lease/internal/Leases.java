package dev.weir.aggregator.lease.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.Transport;
import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.ring.internal.Placement;
import dev.weir.common.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One aggregator's lease, and its part in those of its peers. Safe on any thread.
 *
 * <p>A lease that has run out goes on as if nothing had happened once half of the voters, or the
 * arbiter, renew it: then nobody can have taken over. One that is refused instead is over. Its
 * holder gives up everything, and only then takes a new one.
 */
public final class Leases {
  /**
   * What the node gives.
   *
   * @param renewed told of each renewal, with the time until which the node may fold and close
   * @param wakeRenewer has {@link #renew} called soon
   * @param patienceMillis how long members that the ring has left out are waited for
   */
  public record Host(
      int index,
      long randomId,
      Transport transport,
      Clock clock,
      LongConsumer renewed,
      Runnable wakeRenewer,
      long patienceMillis) {}

  private record Grant(Terms terms, Moment renewed) {}

  private final TakeoverOptions options;
  private final Host host;
  private final Grantor grantor;
  private final Voters voters;
  private final Absences absences;
  private final @Nullable ArbiterLease arbiter;
  private final Moment started;

  // Null until the roster is known.
  private volatile @Nullable Grant grant;
  private volatile boolean refused;
  private volatile boolean hurried;
  private volatile Placement placement = Placement.whole(0);
  private Roster roster = Roster.EMPTY;
  private List<String> ring = List.of();
  private Moment shown;
  private Moment termsChanged;
  private Moment asked = Moment.NEVER;
  private Moment told = Moment.NEVER;
  private Moment heldSince;
  private @Nullable Moment refusedSince;
  private boolean givingUp;
  private boolean gaveUp;

  public Leases(TakeoverOptions options, Host host) {
    this.options = options;
    this.host = host;
    started = new Moment(options.steady().millis(), host.clock().millis());
    shown = started;
    termsChanged = started;
    heldSince = started;
    grantor = new Grantor(host.index(), host.randomId(), started);
    voters = new Voters(host.index(), host.transport(), host.wakeRenewer());
    Arbiter store = options.arbiter();
    absences = new Absences(host.index(), grantor, voters, store);
    arbiter = store == null ? null : new ArbiterLease(store, host.index(), host.wakeRenewer());
  }

  /** For a node that neither has a lease nor grants any, and so may always write. */
  public static Leases none(Transport transport) {
    Host host = new Host(0, 0, transport, Clock.SYSTEM, untilMillis -> {}, () -> {}, 0);
    Leases leases = new Leases(TakeoverOptions.NEVER, host);
    leases.show(Roster.EMPTY, List.of());
    return leases;
  }

  /** Whether nobody else can be writing this aggregator's slots. It takes no lock. */
  public boolean mayWrite() {
    Grant current = grant;
    return current != null && (!current.terms().binding() || isValid(current, now()));
  }

  /**
   * Whether the lease has been renewed since a window fell due; if not, that is done soon. What is
   * closed and then cannot be sent is lost in a takeover, while an open window is not.
   */
  public boolean mayClose(long dueMillis) {
    Grant current = grant;
    if (current == null || !current.terms().binding()) {
      return true;
    }
    // A window that is due though its time has not come means that the clock was set back.
    if (current.renewed().wall() >= dueMillis || dueMillis > host.clock().millis()) {
      return true;
    }
    hurried = true;
    host.wakeRenewer().run();
    return false;
  }

  /** Whether samples are better sent to another. Just after a start it is too early to say. */
  public boolean isCutOff() {
    Grant current = grant;
    return current != null
        && !mayWrite()
        && (refused || now().since(started) >= current.terms().timing().valid());
  }

  /** Answers a peer's request for its lease. */
  public byte[] answer(ByteReader request) {
    return grantor.answer(LeaseRequest.read(request), now()).encode();
  }

  /** Tells of what has been logged. Without calls, the node counts as hung and loses its lease. */
  public synchronized void show(Roster logged, List<String> addresses) {
    shown = now();
    if (grant != null && logged.equals(roster) && addresses.equals(ring)) {
      return;
    }
    ring = addresses;
    placement = new Placement(ring.size(), logged.absent());
    if (!logged.own().equals(roster.own())) {
      termsChanged = shown;
    }
    roster = logged;
    grantor.show(logged);
    updateGrant(shown);
  }

  /** Asks for a renewal if one is due, and takes in the answers. */
  public synchronized void renew() {
    Terms terms = roster.own();
    if (!terms.inUse()) {
      return;
    }
    Moment now = now();
    if (givingUp || now.since(shown) >= terms.afterMillis()) {
      return;
    }
    Timing timing = terms.timing();
    voters.collect();
    if (arbiter != null) {
      boolean needed = now.since(renewedByPeers()) >= timing.fresh() / 2 + timing.renewal() / 2;
      arbiter.step(terms, mayWrite(), needed && terms.binding(), now);
    }
    updateGrant(now);
    if (now.since(asked) >= (hurried ? timing.renewal() / 4 : timing.renewal())) {
      hurried = false;
      asked = now;
      voters.ask(ring, roster, gaveUp || mayWrite(), now);
    }
  }

  /** Whether this aggregator is set to take over, or still has a lease from when it was. */
  public synchronized boolean takesPart() {
    return wantedVoters() > 0 || roster.own().inUse();
  }

  /** Whether peers wait for their terms to be logged. */
  public boolean hasRequests() {
    return grantor.hasChanges();
  }

  /** Whether it has an arbiter, and the last call about its own lease there failed. */
  public synchronized boolean arbiterFailing() {
    return arbiter != null && roster.own().inUse() && arbiter.failing();
  }

  /** The ring and who is absent from it, as last shown. It takes no lock. */
  public Placement placement() {
    return placement;
  }

  /** By the steady clock. */
  public long steadyMillis() {
    return options.steady().millis();
  }

  /** Since when, by the steady clock, the lease has been held without a break. */
  public synchronized long heldSinceMillis() {
    return heldSince.steady();
  }

  /** This member is known to be running, whatever others still report of it. */
  public void hear(int index) {
    grantor.hear(index, now());
  }

  /** How long this member has not asked for a renewal. */
  public long silenceMillis(int index) {
    return grantor.silence(index, now());
  }

  /**
   * Whether this absent member, at some time after the one given by the steady clock, had lost its
   * lease for good. It then writes nothing more before it has asked who holds or wants its slots.
   * Keep calling: that is what makes the arbiter be asked.
   */
  public synchronized boolean hasStopped(int index, long sinceMillis) {
    Roster.Member member = roster.members().get(index);
    return member != null
        && member.absent()
        && absences.hasStopped(index, member.terms(), sinceMillis, now());
  }

  /** If true, nothing is renewed until {@link #gaveUp} has been called. */
  public synchronized boolean mustGiveUp() {
    Moment since = refusedSince;
    // Others may yet renew it, and have had a few chances to by now.
    if (since != null && now().since(since) >= roster.own().timing().fresh() && !gaveUp) {
      givingUp = true;
      voters.forget();
      if (arbiter != null) {
        arbiter.forget();
      }
      updateGrant(now());
    }
    return givingUp;
  }

  /** The node has logged that it holds no slot, and has nothing queued. */
  public synchronized void gaveUp() {
    givingUp = false;
    gaveUp = true;
  }

  /**
   * What the roster should become. The result of the last call must have been logged and shown.
   *
   * @param peers the addresses of those that are, or lately were, on the ring
   */
  public synchronized Roster nextRoster(long id, String address, Set<String> peers) {
    Roster next = grantor.withAccepted(roster);
    if (!takesPart()) {
      return next;
    }
    Moment now = now();
    if (roster.own().nextVoters() > 0 && mayWrite()) {
      next =
          absences.withAbsent(
              next, (index, terms) -> index < ring.size() || peers.contains(terms.address()), now);
    }
    return next.with(nextTerms(id, address, now)).withVotersOf(ring);
  }

  private Terms nextTerms(long id, String address, Moment now) {
    Terms own = roster.own();
    int wanted = wantedVoters();
    long after = wanted > 0 ? options.afterMillis() : own.afterMillis();
    boolean announced =
        own.id() == id
            && own.address().equals(address)
            && own.afterMillis() == after
            && own.nextVoters() == wanted;
    if (announced && (own.voters() == wanted || !mayChangeVoters(own, now))) {
      return own;
    }
    int voting = announced ? wanted : own.voters();
    return new Terms(id, own.serial() + 1, address, after, voting, wanted);
  }

  private boolean mayChangeVoters(Terms own, Moment now) {
    boolean nextAgree = voters.halfHaveLogged(own, own.nextVoters());
    // One that has missed the end of a lease could persuade a peer with a new disk to take over.
    boolean formerAgree =
        voters.halfHaveLogged(own, own.voters())
            && (own.nextVoters() > 0
                || voters.allHaveLogged(own, Math.min(own.voters(), ring.size())));
    if (nextAgree && formerAgree) {
      return true;
    }
    // The ring shrank while this one was down, and those that left will never answer.
    return nextAgree
        && ring.size() < own.voters()
        && now.since(termsChanged) >= Math.max(host.patienceMillis(), own.afterMillis())
        && voters.allAnswerSince(now.steady() - own.timing().evidence(), ring.size())
        && (gaveUp || !refused);
  }

  private int wantedVoters() {
    return options.afterMillis() > 0 && ring.size() >= TakeoverOptions.MIN_RING_SIZE
        ? ring.size()
        : 0;
  }

  private Moment renewedByPeers() {
    Terms terms = roster.own();
    return voters.renewedByHalf(terms.binding() ? terms.voters() : terms.nextVoters());
  }

  private void updateGrant(Moment now) {
    Terms terms = roster.own();
    boolean held = mayWrite();
    Moment renewed = renewedByPeers().orLater(arbiter == null ? Moment.NEVER : arbiter.renewed());
    if (renewed.since(told) >= terms.timing().renewal() / 2 && terms.inUse()) {
      told = renewed;
      host.renewed().accept(renewed.wall() + terms.timing().fresh());
    }
    Grant next = new Grant(terms, renewed);
    boolean holds = !terms.binding() || isValid(next, now);
    if (holds) {
      heldSince = held ? heldSince : now;
      gaveUp = false;
    }
    boolean turnedDown = !holds && voters.anyRefusesSince(now.steady() - terms.timing().evidence());
    refusedSince = !turnedDown ? null : refusedSince == null ? now : refusedSince;
    refused = turnedDown || gaveUp;
    grant = next;
  }

  /** The steady clock stands still while a machine is suspended, so the wall's counts as well. */
  private static boolean isValid(Grant grant, Moment now) {
    long elapsed = Math.max(now.since(grant.renewed()), now.wall() - grant.renewed().wall());
    return elapsed < grant.terms().timing().valid();
  }

  private Moment now() {
    return new Moment(options.steady().millis(), host.clock().millis());
  }
}
