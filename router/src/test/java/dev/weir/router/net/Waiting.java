package dev.weir.router.net;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Polls for what another thread will bring about. */
public final class Waiting {
  public static final Duration PATIENCE = Duration.ofSeconds(60);

  private Waiting() {}

  /** Repeats an assertion until it holds. */
  public static void until(Runnable assertion) {
    long start = System.nanoTime();
    while (true) {
      try {
        assertion.run();
        return;
      } catch (AssertionError e) {
        if (System.nanoTime() - start > PATIENCE.toNanos()) {
          throw e;
        }
        LockSupport.parkNanos(10_000_000);
      }
    }
  }
}
