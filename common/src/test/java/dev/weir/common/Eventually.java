package dev.weir.common;

import java.util.concurrent.TimeUnit;

/** Repeats an assertion until it holds, with time enough for a loaded machine. */
public final class Eventually {
  private static final long DEADLINE_NANOS = TimeUnit.SECONDS.toNanos(90);

  private Eventually() {}

  public interface Check {
    void run() throws Exception;
  }

  public static void eventually(Check check) throws Exception {
    long start = System.nanoTime();
    while (true) {
      try {
        check.run();
        return;
      } catch (AssertionError notYet) {
        if (System.nanoTime() - start > DEADLINE_NANOS) {
          throw notYet;
        }
        Thread.sleep(25);
      }
    }
  }
}
