package dev.weir.router.forward;

import dev.weir.common.bytes.ByteWriter;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;

/** Reuses the buffers of frames, and bounds the bytes that wait for an acknowledgement. */
final class FrameBuffers {
  private static final long MAX_HELD_BYTES =
      Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final int KEEP_BYTES = 2 << 20;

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

  boolean full() {
    return heldBytes() >= MAX_HELD_BYTES;
  }
}
