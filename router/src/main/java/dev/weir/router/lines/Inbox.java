package dev.weir.router.lines;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.lines.internal.LineKey;
import dev.weir.router.lines.internal.LineSorter;
import dev.weir.router.pods.SourceAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * A bounded queue of packets of whole lines, from any thread to the parsers. Each parser has a lane
 * of its own, and a line's {@link LineKey} picks the lane.
 */
@SuppressWarnings("ThreadLocalUsage") // The threads end with the listeners, and so with this.
public final class Inbox {
  private static final int KEEP_BYTES = 4 << 20;
  private static final int HEADER_BYTES = Long.BYTES + Integer.BYTES;

  private final int capacityBytes;
  private final Lane[] lanes;
  private final IntConsumer wakeParser;
  private final ThreadLocal<LineSorter> sorters;
  private final AtomicInteger waitingBytes = new AtomicInteger();

  /** For one parser. */
  Inbox(int capacityBytes, Runnable wakeParser) {
    this(capacityBytes, 1, () -> (bytes, from, to) -> 0, lane -> wakeParser.run());
  }

  /** Each thread that offers packets gets a key of its own from {@code keys}. */
  Inbox(int capacityBytes, int parsers, Supplier<LineKey> keys, IntConsumer wakeParser) {
    this.capacityBytes = capacityBytes;
    this.wakeParser = wakeParser;
    sorters = ThreadLocal.withInitial(() -> new LineSorter(keys.get(), parsers));
    lanes = new Lane[parsers];
    for (int i = 0; i < parsers; i++) {
      lanes[i] = new Lane(i);
    }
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

  int lanes() {
    return lanes.length;
  }

  Lane lane(int index) {
    return lanes[index];
  }

  private boolean offer(ByteBuffer packet, long source, int limitBytes) {
    if (waitingBytes.get() + HEADER_BYTES + packet.remaining() > limitBytes) {
      return false;
    }
    LineSorter sorter = sorters.get();
    waitingBytes.addAndGet(sorter.sort(packet, HEADER_BYTES));
    for (Lane lane : lanes) {
      if (sorter.bytesFor(lane.index) > 0) {
        lane.add(sorter, source);
      }
    }
    return true;
  }

  /**
   * One parser's packets. Writers fill one buffer while the parser reads the other, so the lock is
   * held only for a copy or a swap.
   */
  final class Lane {
    private final int index;
    private ByteWriter filling = new ByteWriter();
    private ByteWriter draining = new ByteWriter();
    private boolean parserAsleep = true;

    private Lane(int index) {
      this.index = index;
    }

    /**
     * Points {@code packets} at all that has come, each after its source and length, in place of
     * the last lot.
     */
    synchronized void takeAll(ByteReader packets) {
      ByteWriter taken = filling;
      filling = draining;
      filling.clear(KEEP_BYTES / lanes.length);
      draining = taken;
      waitingBytes.addAndGet(-taken.size());
      packets.wrap(taken.array(), 0, taken.size());
    }

    /** Returns whether it is empty; if so, the next packet wakes the parser. */
    synchronized boolean wakeOnNextPacket() {
      parserAsleep = filling.size() == 0;
      return parserAsleep;
    }

    private synchronized void add(LineSorter sorter, long source) {
      filling.putLong(source);
      filling.putInt(sorter.bytesFor(index));
      sorter.copy(index, filling);
      if (parserAsleep) {
        parserAsleep = false;
        wakeParser.accept(index);
      }
    }
  }
}
