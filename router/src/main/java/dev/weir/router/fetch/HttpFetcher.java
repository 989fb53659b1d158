package dev.weir.router.fetch;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Fetches on event loops, so a target that hangs holds no thread. Each scrape has a connection of
 * its own: a kept one could outlive its pod's address, its certificate or its name's record.
 */
public final class HttpFetcher implements Fetcher, AutoCloseable {
  private static final int BLOCKING_THREADS = 32;
  private static final int MAX_WAITING = 1 << 16;

  private final EventLoopGroup loops;
  private final ThreadPoolExecutor blocking =
      new ThreadPoolExecutor(
          BLOCKING_THREADS,
          BLOCKING_THREADS,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          new DefaultThreadFactory("weir-resolve", true));
  private final Semaphore room;

  /** {@code maxHeldBytes} bounds the pages that are arriving or not yet released. */
  public HttpFetcher(int maxHeldBytes) {
    this(maxHeldBytes, 1);
  }

  public HttpFetcher(int maxHeldBytes, int threads) {
    loops =
        new MultiThreadIoEventLoopGroup(
            threads, new DefaultThreadFactory("weir-fetch", true), NioIoHandler.newFactory());
    room = new Semaphore(maxHeldBytes);
    blocking.allowCoreThreadTimeOut(true);
  }

  @Override
  public void fetch(PageRequest request, Outcome outcome) {
    new Exchange(request, outcome, loops.next(), room).start(blocking);
  }

  @Override
  public void close() {
    blocking.shutdownNow();
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }
}
