package dev.weir.router.forward;

import dev.weir.common.cluster.Transport;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends each share to its owner, coalesced with those of other requests, and to a stand-in while
 * the owner cannot take it. As an agent it looks for aggregators that have come back, which wants a
 * step every 100 ms or so.
 */
public final class FrameForwarder implements Forwarder, Agent {

  private final Clock clock;
  private final FrameBuffers buffers = new FrameBuffers();
  private final Links links;
  private final Linger linger = new Linger();
  private final Reachability reachability;
  private final FailoverSender failover;
  private final AbsenceWatch absences;
  private volatile boolean followsTakeovers;
  private volatile @Nullable Runnable startTimer;
  private volatile Lanes lanes;

  public FrameForwarder(Ring ring, Transport transport, Clock clock) {
    this.clock = clock;
    this.links = new Links(transport, clock);
    this.reachability = new Reachability(transport, clock);
    this.failover = new FailoverSender(links, reachability);
    this.absences = new AbsenceWatch(transport);
    this.lanes = lanesFor(ring);
  }

  @Override
  public Ring ring() {
    return lanes.ring();
  }

  /** Frames under way keep their ring; aggregators pass on whatever is no longer theirs. */
  public synchronized void ring(Ring ring) {
    if (!ring.addresses().equals(ring().addresses())) {
      changeLanes(ring);
      links.ringChanged();
      reachability.retain(ring.addresses());
    }
  }

  /** From now on, the share of an aggregator that was taken over goes straight to the takers. */
  public void followTakeovers() {
    followsTakeovers = true;
    failover.expectLostZones();
  }

  /**
   * Saves what a network costs: from now on frames travel as briefs, and linger to be filled. The
   * agent must then be stepped after {@link #idleMillis}, which {@code wake} says has changed.
   */
  public void economise(Runnable wake) {
    links.sendBriefs();
    startTimer = wake;
  }

  /** How long the agent may sleep, up to the caller's usual step. */
  public long idleMillis(long mostMillis) {
    return Math.min(mostMillis, linger.millisLeft(clock.millis()));
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Equal lanes may still be other queues.
  public void forward(RequestWriter request, Outcome outcome) {
    long bytes = request.bytes();
    if (!buffers.hasRoomFor(bytes)) {
      outcome.refused("the router is holding as much as it may for the aggregators");
      return;
    }
    Ring ring = request.ring();
    Lanes current = lanes;
    Lanes chosen = current.ring().equals(ring) ? current : lanesFor(ring);
    linger.begin();
    RequestDefinitions definitions = buffers.definitions.take();
    request.writeDefinitions(definitions);
    buffers.hold(definitions.bytes());
    PendingRequest pending = new PendingRequest(outcome, () -> end(definitions));
    long now = clock.millis();
    for (int owner = 0; owner < ring.size(); owner++) {
      if (request.shareBytes(owner) > 0) {
        pending.expectShare();
        chosen.byOwner()[owner].add(request, definitions, now, pending);
      }
    }
    Runnable timer = startTimer;
    // The timer sends only the current lanes. If these are replaced later, that sends them.
    boolean lingers = timer != null && chosen == lanes;
    Linger.Step step = lingers ? linger.join(bytes, ring.size(), now) : Linger.Step.SEND;
    if (step == Linger.Step.SEND) {
      chosen.send();
      if (chosen != lanes) {
        lanes.send();
      }
    } else if (step == Linger.Step.START_TIMER && timer != null) {
      timer.run();
    }
    pending.allAdded();
  }

  @Override
  public int doWork() {
    if (linger.expire(clock.millis())) {
      lanes.send();
    }
    if (followsTakeovers) {
      placeAroundAbsent();
    }
    return reachability.doWork();
  }

  /** Whether every request so far has had its outcome. */
  public boolean idle() {
    return buffers.heldBytes() == 0;
  }

  public Stats stats() {
    return new Stats(
        failover.frames(),
        links.loggedBytes(),
        failover.hintedFrames(),
        failover.failedFrames(),
        buffers.heldBytes(),
        reachability.unreachable());
  }

  private synchronized void placeAroundAbsent() {
    Ring ring = ring();
    Set<Integer> absent = absences.step(ring, failover.hintedFrames(), clock.millis());
    if (!absent.equals(ring.placement().absent())) {
      changeLanes(new Ring(ring.addresses(), absent));
    }
  }

  private void end(RequestDefinitions definitions) {
    buffers.release(definitions.bytes());
    buffers.definitions.give(definitions);
    linger.answered();
  }

  private void changeLanes(Ring ring) {
    Lanes former = lanes;
    lanes = lanesFor(ring);
    former.send();
  }

  private Lanes lanesFor(Ring ring) {
    OwnerQueue[] byOwner = new OwnerQueue[ring.size()];
    for (int owner = 0; owner < byOwner.length; owner++) {
      byOwner[owner] = new OwnerQueue(ring, owner, failover, buffers);
    }
    return new Lanes(ring, byOwner);
  }

  /**
   * Counts since the start, and the state now.
   *
   * @param frames frames that an aggregator logged
   * @param hintedFrames those of them that a stand-in took
   * @param failedFrames frames that none took, whose senders were told to retry
   * @param unreachable aggregators that are being passed over
   */
  public record Stats(
      long frames,
      long bytes,
      long hintedFrames,
      long failedFrames,
      long heldBytes,
      List<String> unreachable) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Lanes(Ring ring, OwnerQueue[] byOwner) {
    void send() {
      for (OwnerQueue queue : byOwner) {
        queue.send();
      }
    }
  }
}
