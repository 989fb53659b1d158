package dev.weir.router.request.internal;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.EventExecutorGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Most requests are decoded by the event loop that read them. A large one would keep that loop's
 * other connections waiting, so it gets a thread apart. And a Collector sends all its batches down
 * one connection, so these go to loops that are free.
 */
public final class RequestThreads implements DecodingThreads, AutoCloseable {
  /** About 10 ms of work. */
  static final long LARGE_BYTES = 4 << 20;

  /** Below this, changing threads would be a noticeable part of the cost. */
  static final long WORTH_MOVING_BYTES = 256 << 10;

  /** A loop that is {@code busy} has been given a request, and has not finished it. */
  private record Loop(EventExecutor thread, AtomicBoolean busy) {
    void run(Runnable work) {
      try {
        work.run();
      } finally {
        busy.set(false);
      }
    }
  }

  private final List<Loop> loops = new ArrayList<>();
  // What waits here is bounded by the budget for bodies. Idle threads end, and their caches too.
  private final ThreadPoolExecutor large;

  public RequestThreads(EventExecutorGroup eventLoops, int largeThreads) {
    eventLoops.forEach(thread -> loops.add(new Loop(thread, new AtomicBoolean())));
    large =
        new ThreadPoolExecutor(
            largeThreads,
            largeThreads,
            5,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory("weir-large", true));
    large.allowCoreThreadTimeOut(true);
  }

  @Override
  public void decode(long likelyBytes, boolean multiplexed, Runnable work) {
    if (!handOver(likelyBytes, multiplexed, work)) {
      work.run();
    }
  }

  @Override
  public void close() {
    large.shutdown();
  }

  private boolean handOver(long likelyBytes, boolean multiplexed, Runnable work) {
    try {
      if (likelyBytes >= LARGE_BYTES) {
        large.execute(work);
        return true;
      }
      return multiplexed && likelyBytes >= WORTH_MOVING_BYTES && giveToFreeLoop(work);
    } catch (RejectedExecutionException stopping) {
      return false;
    }
  }

  /** With none free, the reader does the work itself, which is what slows its sender down. */
  private boolean giveToFreeLoop(Runnable work) {
    for (Loop loop : loops) {
      if (!loop.thread().inEventLoop() && loop.busy().compareAndSet(false, true)) {
        loop.thread().execute(() -> loop.run(work));
        return true;
      }
    }
    return false;
  }
}
