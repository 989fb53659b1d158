package dev.weir.router.forward;

import dev.weir.common.cluster.Transport;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.List;
import java.util.Set;

/**
 * Sends each share to its owner, coalesced with those of other requests, and to a stand-in while
 * the owner cannot take it. As an agent it looks for aggregators that have come back, which wants a
 * step every 100 ms or so.
 */
public final class FrameForwarder implements Forwarder, Agent {
  private final Clock clock;
  private final FrameBuffers buffers = new FrameBuffers();
  private final Reachability reachability;
  private final FailoverSender failover;
  private final AbsenceWatch absences;
  private volatile boolean followsTakeovers;
  private volatile Lanes lanes;

  public FrameForwarder(Ring ring, Transport transport, Clock clock) {
    this.clock = clock;
    this.reachability = new Reachability(transport, clock);
    this.failover = new FailoverSender(transport, reachability);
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
      lanes = lanesFor(ring);
      reachability.retain(ring.addresses());
    }
  }

  /** From now on, the share of an aggregator that was taken over goes straight to the takers. */
  public void followTakeovers() {
    followsTakeovers = true;
    failover.expectLostZones();
  }

  @Override
  public void forward(RequestWriter request, Outcome outcome) {
    if (!buffers.hasRoomFor(request.sharesBytes())) {
      outcome.refused("the router is holding as much as it may for the aggregators");
      return;
    }
    Ring ring = request.ring();
    Lanes current = lanes;
    Lanes chosen = current.ring().equals(ring) ? current : lanesFor(ring);
    PendingRequest pending = new PendingRequest(outcome);
    long now = clock.millis();
    for (int owner = 0; owner < ring.size(); owner++) {
      if (request.shareBytes(owner) > 0) {
        pending.expectShare();
        chosen.byOwner()[owner].add(request, now, pending);
      }
    }
    pending.allAdded();
  }

  @Override
  public int doWork() {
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
        failover.bytes(),
        failover.hintedFrames(),
        failover.failedFrames(),
        buffers.heldBytes(),
        reachability.unreachable());
  }

  private synchronized void placeAroundAbsent() {
    Ring ring = ring();
    Set<Integer> absent = absences.step(ring, failover.hintedFrames(), clock.millis());
    if (!absent.equals(ring.placement().absent())) {
      lanes = lanesFor(new Ring(ring.addresses(), absent));
    }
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
  private record Lanes(Ring ring, OwnerQueue[] byOwner) {}
}
