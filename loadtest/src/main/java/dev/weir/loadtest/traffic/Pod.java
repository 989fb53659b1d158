package dev.weir.loadtest.traffic;

/**
 * A pod as of one report.
 *
 * @param count what each of its series has counted to
 * @param previousNanos the time of its report before, or its birth
 */
record Pod(long id, int service, int count, long bornNanos, long previousNanos, long nowNanos) {
  /** Remote write has no finer time. */
  private static final long TICK_NANOS = 1_000_000;

  static Pod born(long id, int service, int count, long nowNanos) {
    return new Pod(id, service, count, nowNanos, nowNanos, nowNanos + TICK_NANOS);
  }

  Pod next(long clockNanos) {
    long later = Math.max(clockNanos, nowNanos + TICK_NANOS);
    return new Pod(id, service, count + 1, bornNanos, nowNanos, later);
  }
}
