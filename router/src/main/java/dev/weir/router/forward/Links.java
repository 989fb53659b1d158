package dev.weir.router.forward;

import dev.weir.common.brief.internal.BriefSender;
import dev.weir.common.brief.internal.FrameDraft;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** Sends a frame to a given aggregator, whole or as a brief, and counts the bytes. */
final class Links {
  // A handle takes 16 to 32 bytes.
  private static final int MAX_HANDLES = Heap.part(16, 96 << 20) / 32;

  private final Transport transport;
  private final Clock clock;
  private final Map<String, BriefSender> senders = new ConcurrentHashMap<>();
  private final LongAdder loggedBytes = new LongAdder();
  private volatile boolean briefs;

  Links(Transport transport, Clock clock) {
    this.transport = transport;
    this.clock = clock;
  }

  void sendBriefs() {
    briefs = true;
  }

  /** The memory for handles is divided among the members, so a new ring begins afresh. */
  void ringChanged() {
    senders.clear();
  }

  /** The frame must stay unchanged until the reply. */
  void send(Ring ring, String address, FrameDraft frame, long timeoutMillis, Reply reply) {
    if (briefs) {
      senderTo(address, ring).send(frame, timeoutMillis, reply);
    } else {
      senderTo(address, ring).sendWhole(frame, timeoutMillis, reply);
    }
  }

  long loggedBytes() {
    return loggedBytes.sum();
  }

  private BriefSender senderTo(String address, Ring ring) {
    return senders.computeIfAbsent(
        address,
        key -> new BriefSender(key, transport, clock, MAX_HANDLES / ring.size(), loggedBytes::add));
  }
}
