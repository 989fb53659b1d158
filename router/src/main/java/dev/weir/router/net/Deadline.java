package dev.weir.router.net;

import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A connection's one timer. Confined to its event loop. */
public final class Deadline {
  private final EventExecutor loop;
  private final Runnable onExpiry;
  private @Nullable Future<?> timer;

  public Deadline(EventExecutor loop, Runnable onExpiry) {
    this.loop = loop;
    this.onExpiry = onExpiry;
  }

  /** Replaces the deadline before. */
  public void set(Duration fromNow) {
    cancel();
    timer = loop.schedule(onExpiry, fromNow.toNanos(), TimeUnit.NANOSECONDS);
  }

  public void cancel() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }
}
