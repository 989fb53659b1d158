package dev.weir.router.forward;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.memory.internal.Heap;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;

/** Reuses the buffers of frames, and bounds the bytes that wait for an acknowledgement. */
final class FrameBuffers {
  private static final long MAX_HELD_BYTES = Heap.part(8, 128 << 20);
  private static final int KEEP_BYTES = Heap.scaled(2 << 20);

  private final Queue<ByteWriter> spare = new ArrayBlockingQueue<>(16);
  private final AtomicLong heldBytes = new AtomicLong();

  ByteWriter take() {
    ByteWriter buffer = spare.poll();
    return buffer == null ? new ByteWriter() : buffer;
  }

  void hold(int bytes) {
    heldBytes.addAndGet(bytes);
  }

  void release(ByteWriter buffer) {
    heldBytes.addAndGet(-buffer.size());
    buffer.clear(KEEP_BYTES);
    spare.offer(buffer);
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
