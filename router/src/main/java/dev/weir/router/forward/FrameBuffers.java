package dev.weir.router.forward;

import dev.weir.common.brief.internal.FrameDraft;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.memory.internal.Heap;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** Reuses what frames are made of, and bounds the bytes that wait for an acknowledgement. */
final class FrameBuffers {
  static final long MAX_HELD_BYTES = Heap.part(8, 128 << 20);

  private static final long MAX_SPARE_BYTES = Heap.scaled(16 << 20);

  final Spares<FrameDraft> frames = new Spares<>(FrameDraft::new, FrameDraft::capacityBytes);
  final Spares<RequestDefinitions> definitions =
      new Spares<>(RequestDefinitions::new, RequestDefinitions::capacityBytes);

  private final AtomicLong heldBytes = new AtomicLong();

  /** One request always fits, since the budget for decoding has bounded it. */
  boolean hasRoomFor(long bytes) {
    long held = heldBytes();
    return held == 0 || held + bytes <= MAX_HELD_BYTES;
  }

  void hold(long bytes) {
    heldBytes.addAndGet(bytes);
  }

  void release(long bytes) {
    heldBytes.addAndGet(-bytes);
  }

  long heldBytes() {
    return heldBytes.get();
  }

  /** The last to be given is taken first, as the likeliest to be in the processor's cache. */
  static final class Spares<T> {
    private final ArrayDeque<T> spare = new ArrayDeque<>();
    private final Supplier<T> factory;
    private final ToLongFunction<T> size;
    private long bytes;

    Spares(Supplier<T> factory, ToLongFunction<T> size) {
      this.factory = factory;
      this.size = size;
    }

    synchronized T take() {
      T taken = spare.pollLast();
      if (taken == null) {
        return factory.get();
      }
      bytes -= size.applyAsLong(taken);
      return taken;
    }

    synchronized void give(T used) {
      if (bytes + size.applyAsLong(used) <= MAX_SPARE_BYTES) {
        bytes += size.applyAsLong(used);
        spare.addLast(used);
      }
    }
  }
}
