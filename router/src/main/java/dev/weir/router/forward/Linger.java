package dev.weir.router.forward;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Says when waiting requests leave. Each costs a message and a sync on nearly every aggregator, so
 * it pays to send several together. They wait until there are as many as have lately been
 * unanswered at once, so a lone sender never waits, and for 10 to 50 ms at most, by the size of the
 * ring.
 */
final class Linger {
  static final long NEVER = Long.MAX_VALUE;

  private static final long MIN_MILLIS = 10;
  private static final long MAX_MILLIS = 50;
  private static final long LATELY_MILLIS = 1_000;

  // A frame this large costs more for its bytes than for being a message.
  private static final long FULL_FRAME_BYTES = 512 << 10;

  private final AtomicInteger unanswered = new AtomicInteger();
  private int most;
  private int mostBefore;
  private long countingSinceMillis;
  private int waiting;
  private long waitingBytes;
  private long waitingSinceMillis;
  private long waitMillis;

  /** What is to be done once a request has joined the frames. */
  enum Step {
    SEND,
    START_TIMER,
    WAIT
  }

  /** Comes before a request joins any frame, since it may be answered at once. */
  void begin() {
    unanswered.incrementAndGet();
  }

  void answered() {
    unanswered.decrementAndGet();
  }

  synchronized Step join(long bytes, int ringSize, long nowMillis) {
    long ageMillis = Math.abs(nowMillis - countingSinceMillis);
    if (ageMillis >= LATELY_MILLIS) {
      mostBefore = ageMillis < 2 * LATELY_MILLIS ? most : 0;
      most = 0;
      countingSinceMillis = nowMillis;
    }
    most = Math.max(most, unanswered.get());
    if (waiting++ == 0) {
      waitingSinceMillis = nowMillis;
      waitMillis = Math.min(MAX_MILLIS, MIN_MILLIS + ringSize - 1);
    }
    waitingBytes += bytes;
    if (waiting >= Math.max(most, mostBefore)
        || waitingBytes >= Math.min(FULL_FRAME_BYTES * ringSize, FrameBuffers.MAX_HELD_BYTES / 4)
        || millisLeft(nowMillis) == 0) {
      reset();
      return Step.SEND;
    }
    return waiting == 1 ? Step.START_TIMER : Step.WAIT;
  }

  /** Returns whether the wait is over, in which case the caller sends. */
  synchronized boolean expire(long nowMillis) {
    boolean over = millisLeft(nowMillis) == 0;
    if (over) {
      reset();
    }
    return over;
  }

  /** {@link #NEVER} if nothing waits. */
  synchronized long millisLeft(long nowMillis) {
    return waiting == 0
        ? NEVER
        : Math.max(0, waitMillis - Math.abs(nowMillis - waitingSinceMillis));
  }

  private void reset() {
    waiting = 0;
    waitingBytes = 0;
  }
}
