package dev.weir.aggregator.engine;

/**
 * Which samples of a batch one pass over it folds.
 *
 * <p>Who gets the last place under a limit must not depend on a race, or a replay could differ. So
 * a shard that folds beside others stops at its first sample that needs a place, and a last pass,
 * alone and in order, takes every shard on from where it stopped.
 */
final class Turn {
  /** In {@code stops}, for a shard that got through the batch. */
  static final long NO_STOP = Long.MAX_VALUE;

  private static final int ALONE = -1;

  /** Ends a shard's pass. The sample that throws it has changed nothing. */
  static final class Stop extends RuntimeException {
    Stop() {
      super(null, null, false, false);
    }
  }

  private final long[] stops;
  private final int shard;
  private long position;

  private Turn(long[] stops, int shard) {
    this.stops = stops;
    this.shard = shard;
  }

  /** A pass that takes each shard on from its stop, and so takes everything where those are 0. */
  static Turn alone(long[] stops) {
    return new Turn(stops, ALONE);
  }

  /** One shard's pass, which leaves its stop in {@code stops}. */
  static Turn of(int shard, long[] stops) {
    stops[shard] = NO_STOP;
    return new Turn(stops, shard);
  }

  boolean isAlone() {
    return shard == ALONE;
  }

  /** Moves to a share of the batch. Returns whether any of its samples could be this pass's. */
  boolean enterShare(int index) {
    position = (long) index << Integer.SIZE;
    if (!isAlone()) {
      return stops[shard] == NO_STOP;
    }
    for (long stop : stops) {
      if (stop >>> Integer.SIZE <= index) {
        return true;
      }
    }
    return false;
  }

  /** Moves to the next sample, and returns whether this pass folds it. */
  boolean takes(int owner) {
    position++;
    return isAlone() ? position >= stops[owner] : owner == shard;
  }

  void stop() {
    stops[shard] = position;
  }
}
