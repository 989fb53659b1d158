package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.limit.Outbox;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Turns the engine's outbox into frames, as a router would a request. It does so at places that the
 * log fixes, so that a replay makes the same frames under the same ids, and they count once.
 */
final class OverflowForwarder {
  // Between commands, so that the outbox stays small however far the log is ahead.
  private static final int EVERY_FRAME_BYTES = 4 << 20;

  private final Outbox outbox;
  private final Queue<byte[]> frames = new ArrayDeque<>();
  private Ring ring = new Ring(List.of(""));
  private long frameBytes;

  OverflowForwarder(Outbox outbox) {
    this.outbox = outbox;
  }

  /** Counts a frame of the log. Returns whether the outbox is to be emptied after it. */
  boolean isDueAfter(int bytes) {
    frameBytes += bytes;
    return frameBytes >= EVERY_FRAME_BYTES;
  }

  boolean isEmpty() {
    return outbox.isEmpty() && frames.isEmpty();
  }

  /** Empties the outbox of an engine that has been drained. */
  void collect(List<String> addresses, long requestId, long nowMillis) {
    frameBytes = 0;
    if (outbox.isEmpty()) {
      return;
    }
    if (!ring.addresses().equals(addresses)) {
      ring = new Ring(addresses);
    }
    RequestWriter request = new RequestWriter();
    request.begin(ring);
    request.requestId(requestId);
    outbox.emptyInto(request);
    for (int owner = 0; owner < ring.size(); owner++) {
      if (request.shareBytes(owner) > 0) {
        ByteWriter frame = new ByteWriter();
        int at = Frame.begin(ring.size(), owner, frame);
        request.writeShare(owner, nowMillis, frame);
        Frame.finish(at, frame);
        frames.add(frame.toArray());
      }
    }
  }

  /** The oldest frame that was collected, which stays until {@link #remove}. */
  @Nullable Frame peek() {
    byte[] bytes = frames.peek();
    if (bytes == null) {
      return null;
    }
    Frame frame = new Frame();
    frame.read(new ByteReader(bytes));
    return frame;
  }

  void remove() {
    frames.remove();
  }

  /** No checkpoint is taken while collected frames wait. */
  void write(ByteWriter out) {
    out.putLong(frameBytes);
    outbox.save(out);
  }

  void read(ByteReader in) {
    frameBytes = in.getLong();
    outbox.load(in);
  }
}
