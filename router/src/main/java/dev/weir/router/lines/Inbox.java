package dev.weir.router.lines;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.pods.SourceAddress;
import java.nio.ByteBuffer;

/**
 * A bounded queue of packets of whole lines, from any thread to the parser. Writers fill one buffer
 * while the parser reads the other, so the lock is held only for a copy or a swap.
 */
public final class Inbox {
  private static final int KEEP_BYTES = 4 << 20;

  private final int capacityBytes;
  private final Runnable wakeParser;
  private ByteWriter filling = new ByteWriter();
  private ByteWriter draining = new ByteWriter();
  private boolean parserAsleep;

  Inbox(int capacityBytes, Runnable wakeParser) {
    this.capacityBytes = capacityBytes;
    this.wakeParser = wakeParser;
  }

  public boolean offer(ByteBuffer packet) {
    return offer(packet, SourceAddress.NONE);
  }

  /** Copies a packet and its {@link SourceAddress}, unless there is no room. */
  public boolean offer(ByteBuffer packet, long source) {
    return offer(packet, source, capacityBytes);
  }

  /** For senders that can wait: half the room is kept for those that cannot. */
  public boolean offerPatiently(ByteBuffer packet, long source) {
    return offer(packet, source, capacityBytes / 2);
  }

  private synchronized boolean offer(ByteBuffer packet, long source, int limitBytes) {
    int length = packet.remaining();
    if (filling.size() + Long.BYTES + Integer.BYTES + length > limitBytes) {
      return false;
    }
    filling.putLong(source);
    filling.putInt(length);
    int at = filling.reserve(length);
    packet.get(packet.position(), filling.array(), at, length);
    if (parserAsleep) {
      parserAsleep = false;
      wakeParser.run();
    }
    return true;
  }

  /**
   * Points {@code packets} at all that has come, each after its source and length, in place of the
   * last lot.
   */
  synchronized void takeAll(ByteReader packets) {
    ByteWriter taken = filling;
    filling = draining;
    filling.clear(KEEP_BYTES);
    draining = taken;
    packets.wrap(taken.array(), 0, taken.size());
  }

  /** Returns whether it is empty; if so, the next packet wakes the parser. */
  synchronized boolean wakeOnNextPacket() {
    parserAsleep = filling.size() == 0;
    return parserAsleep;
  }
}
