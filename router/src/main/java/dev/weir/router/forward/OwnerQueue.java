package dev.weir.router.forward;

import dev.weir.common.brief.internal.FrameDraft;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.ring.Ring;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The frames for one owner. One that is due leaves if few are in flight. Until then further shares
 * join it, so frames grow with the load.
 */
final class OwnerQueue {
  // One being synced by the aggregator, and one on its way.
  private static final int MAX_IN_FLIGHT = 2;
  private static final int FRAME_BYTES = 1 << 20;

  private final Ring ring;
  private final int owner;
  private final FailoverSender failover;
  private final FrameBuffers buffers;
  private final ArrayDeque<OpenFrame> waiting = new ArrayDeque<>();
  private int due;
  private int inFlight;

  OwnerQueue(Ring ring, int owner, FailoverSender failover, FrameBuffers buffers) {
    this.ring = ring;
    this.owner = owner;
    this.failover = failover;
    this.buffers = buffers;
  }

  /** Adds a share, which waits for {@link #send}. */
  synchronized void add(
      RequestWriter request,
      RequestDefinitions definitions,
      long nowMillis,
      PendingRequest pending) {
    OpenFrame frame = waiting.peekLast();
    // A large share travels alone, so that a refusal of its size costs no other request.
    if (frame == null
        || Math.max(frame.draft.wholeBytes(), request.shareBytes(owner)) >= FRAME_BYTES) {
      frame = new OpenFrame();
      waiting.add(frame);
    }
    long before = frame.draft.bytes();
    frame.draft.add(request, definitions, nowMillis);
    buffers.hold(frame.draft.bytes() - before);
    frame.requests.add(pending);
  }

  /** Makes all that has been added due. */
  void send() {
    synchronized (this) {
      due = waiting.size();
    }
    sendNext();
  }

  // Outside the lock, since a transport may reply from within the call.
  private void sendNext() {
    for (OpenFrame next = takeNext(); next != null; next = takeNext()) {
      OpenFrame frame = next;

      failover.deliver(ring, owner, frame.draft, failure -> finish(frame, failure));
    }
  }

  private synchronized @Nullable OpenFrame takeNext() {
    if (inFlight == MAX_IN_FLIGHT || due == 0) {
      return null;
    }
    inFlight++;
    due--;
    return waiting.poll();
  }

  private void finish(OpenFrame frame, @Nullable String failure) {
    List<OpenFrame> ended = new ArrayList<>(List.of(frame));
    synchronized (this) {
      inFlight--;
      if (failure != null && !Receipt.isTooLarge(failure)) {
        // Nobody took that frame. Those behind it would only wait for the same answer in turn.
        ended.addAll(waiting);
        waiting.clear();
        due = 0;
      }
    }
    sendNext();
    for (OpenFrame each : ended) {
      each.requests.forEach(request -> request.shareDone(failure));
      buffers.release(each.draft.bytes());
      each.draft.clear();
      buffers.frames.give(each.draft);
    }
  }

  private final class OpenFrame {
    final FrameDraft draft = buffers.frames.take();
    final List<PendingRequest> requests = new ArrayList<>();

    OpenFrame() {
      draft.begin(ring, owner);
    }
  }
}
