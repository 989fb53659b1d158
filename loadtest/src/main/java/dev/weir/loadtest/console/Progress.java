package dev.weir.loadtest.console;

import com.google.errorprone.annotations.FormatMethod;
import dev.weir.loadtest.process.Waits;
import java.util.Locale;

/** Says what a run is doing, on standard error so that the result alone is on standard output. */
public final class Progress {
  private static final long MIN_TICK_NANOS = 2_000_000_000L;

  private final long startNanos = System.nanoTime();
  private long saidNanos = startNanos;

  @FormatMethod
  public synchronized void say(String format, Object... arguments) {
    saidNanos = System.nanoTime();
    String message = String.format(Locale.ROOT, format, arguments);
    System.err.printf(Locale.ROOT, "%6.1fs  %s%n", Waits.secondsSince(startNanos), message);
  }

  /** As {@link #say}, unless something was said a moment ago. */
  @FormatMethod
  public synchronized void tick(String format, Object... arguments) {
    if (System.nanoTime() - saidNanos >= MIN_TICK_NANOS) {
      say(format, arguments);
    }
  }
}
