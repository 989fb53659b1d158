package dev.weir.router.forward;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The frames for one owner. A share leaves at once if few frames are in flight and otherwise joins
 * the next, so frames grow with the load and no timer adds latency.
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
  private int inFlight;

  OwnerQueue(Ring ring, int owner, FailoverSender failover, FrameBuffers buffers) {
    this.ring = ring;
    this.owner = owner;
    this.failover = failover;
    this.buffers = buffers;
  }

  void add(RequestWriter request, long nowMillis, PendingRequest pending) {
    synchronized (this) {
      OpenFrame frame = waiting.peekLast();
      // A large share travels alone, so that a refusal of its size costs no other request.
      if (frame == null
          || Math.max(frame.message.size(), request.shareBytes(owner)) >= FRAME_BYTES) {
        frame = new OpenFrame();
        waiting.add(frame);
      }
      int before = frame.requests.isEmpty() ? 0 : frame.message.size();
      request.writeShare(owner, nowMillis, frame.message);
      buffers.hold(frame.message.size() - before);
      frame.requests.add(pending);
    }
    sendNext();
  }

  // Outside the lock, since a transport may reply from within the call.
  private void sendNext() {
    OpenFrame frame = takeNext();
    if (frame != null) {
      Frame.finish(frame.start, frame.message);
      failover.deliver(ring, owner, frame.message, failure -> finish(frame, failure));
    }
  }

  private synchronized @Nullable OpenFrame takeNext() {
    if (inFlight == MAX_IN_FLIGHT || waiting.isEmpty()) {
      return null;
    }
    inFlight++;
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
      }
    }
    sendNext();
    for (OpenFrame each : ended) {
      each.requests.forEach(request -> request.shareDone(failure));
      buffers.release(each.message);
    }
  }

  private final class OpenFrame {
    final ByteWriter message = buffers.take();
    final List<PendingRequest> requests = new ArrayList<>();
    final int start;

    OpenFrame() {
      MessageKind.SAMPLES.begin(message);
      start = Frame.begin(ring, owner, message);
    }
  }
}
