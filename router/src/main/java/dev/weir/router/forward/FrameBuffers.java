package dev.weir.router.forward;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.memory.internal.Heap;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;

/** Reuses the buffers of frames, and bounds the bytes that wait for an acknowledgement. */
final class FrameBuffers {
  private static final long MAX_HELD_BYTES = Heap.part(8, 128 << 20);
  private static final int KEEP_BYTES = Heap.scaled(2 << 20);

  private static final long MAX_SPARE_BYTES = Heap.scaled(32 << 20);

  // The last to be released is the likeliest to be in the processor's cache.
  private final ArrayDeque<ByteWriter> spare = new ArrayDeque<>();
  private long spareBytes;
  private final AtomicLong heldBytes = new AtomicLong();

  synchronized ByteWriter take() {
    ByteWriter buffer = spare.pollLast();
    if (buffer == null) {
      return new ByteWriter();
    }
    spareBytes -= buffer.array().length;
    return buffer;
  }

  void hold(int bytes) {
    heldBytes.addAndGet(bytes);
  }

  void release(ByteWriter buffer) {
    heldBytes.addAndGet(-buffer.size());
    buffer.clear(KEEP_BYTES);
    synchronized (this) {
      if (spareBytes + buffer.array().length <= MAX_SPARE_BYTES) {
        spareBytes += buffer.array().length;
        spare.addLast(buffer);
      }
    }
  }

  long heldBytes() {
    return heldBytes.get();
  }

  /** One request always fits, since the budget for decoding has bounded it. */
  boolean hasRoomFor(long bytes) {
    long held = heldBytes();
    return held == 0 || held + bytes <= MAX_HELD_BYTES;
  }
}
