package dev.weir.aggregator.write;

import dev.weir.common.time.Clock;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Steps a {@link RemoteWriter}, sleeping until it is woken or a retry is due. */
final class SenderThread implements AutoCloseable {
  private static final long LONGEST_SLEEP_MILLIS = 1_000;
  // A drain sits out a hiccup of the store, but not an outage: the queue is safe on disk.
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(1);

  private final RemoteWriter writer;
  private final Clock clock;
  private final Thread thread = new Thread(this::run, "weir-remote-write");
  private volatile boolean running = true;
  private volatile @Nullable CountDownLatch drain;
  private long hopefulNanos = System.nanoTime();

  SenderThread(RemoteWriter writer, Clock clock) {
    this.writer = writer;
    this.clock = clock;
  }

  void start() {
    writer.onWork(() -> LockSupport.unpark(thread));
    thread.setDaemon(true);
    thread.start();
  }

  boolean alive() {
    return thread.isAlive();
  }

  /** Waits while sending makes headway. Returns whether everything was delivered. */
  boolean drain(Duration timeout) {
    CountDownLatch done = new CountDownLatch(1);
    drain = done;
    LockSupport.unpark(thread);
    try {
      return (writer.isEmpty() || done.await(timeout.toNanos(), TimeUnit.NANOSECONDS))
          && writer.isEmpty();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } finally {
      drain = null;
    }
  }

  @Override
  public void close() {
    running = false;
    LockSupport.unpark(thread);
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    while (running) {
      // Read first, so that the step below sees whatever was committed before the drain began.
      CountDownLatch waiting = drain;
      int work = writer.doWork();
      if (waiting == null || writer.awaitsFirstAnswer()) {
        hopefulNanos = System.nanoTime();
      }
      if (work > 0) {
        continue;
      }
      boolean stalled = System.nanoTime() - hopefulNanos >= DRAIN_PATIENCE.toNanos();
      if (waiting != null && (stalled || writer.isEmpty())) {
        waiting.countDown();
      }
      long sleepMillis = Math.min(LONGEST_SLEEP_MILLIS, writer.nextDueMillis() - clock.millis());
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(sleepMillis));
    }
  }
}
