package dev.weir.client;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Lets threads record without an atomic instruction, which would cost more than all the rest.
 *
 * <p>Each series has a few lanes, on cache lines of their own. A thread's id picks its lane, and
 * the first thread to ask owns that lane in every series until it ends. The owner is the only
 * writer, so ordinary stores do. Other threads take a slower path, which is as exact.
 */
final class Lanes {
  static final int COUNT =
      Math.min(16, Integer.highestOneBit(4 * Runtime.getRuntime().availableProcessors()));

  private static final Thread[] OWNERS = new Thread[COUNT];
  private static final VarHandle OWNER = MethodHandles.arrayElementVarHandle(Thread[].class);

  private Lanes() {}

  @SuppressWarnings("deprecation") // threadId() came with Java 19
  static int of(Thread thread) {
    return (int) thread.getId() & (COUNT - 1);
  }

  /** Returns whether the current thread owns the lane, which it takes if that is free. */
  static boolean claim(int lane, Thread current) {
    // A plain read is enough: only this thread makes itself the owner, and it stays so for life.
    Thread owner = OWNERS[lane];
    return owner == current
        || (owner == null && OWNER.compareAndSet(OWNERS, lane, (Thread) null, current));
  }

  /** Seeing that a thread has ended also makes its writes visible to the lane's next owner. */
  static void releaseEnded() {
    for (int lane = 0; lane < COUNT; lane++) {
      Thread owner = (Thread) OWNER.getVolatile(OWNERS, lane);
      if (owner != null && !owner.isAlive()) {
        OWNER.compareAndSet(OWNERS, lane, owner, (Thread) null);
      }
    }
  }
}
