package dev.weir.router.lines;

/** The times given to lines that carry none. */
public final class Stamps {
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final long CLOCK_STEP_NANOS = 1_000 * NANOS_PER_MILLI;

  private long batchNanos;
  private long latestNanos;

  Stamps() {}

  /** One time for the whole batch, so that its counts combine. */
  public long batchNanos() {
    return batchNanos;
  }

  /** A time later than any given before, so that a gauge's last line is its newest. */
  public long nextNanos() {
    return ++latestNanos;
  }

  void advanceTo(long nowMillis) {
    long nowNanos = nowMillis * NANOS_PER_MILLI;
    // A clock that was set back is followed, or every line would be from the future.
    if (nowNanos > latestNanos || nowNanos < latestNanos - CLOCK_STEP_NANOS) {
      latestNanos = nowNanos;
    }
  }

  void beginBatch() {
    batchNanos = nextNanos();
  }
}
