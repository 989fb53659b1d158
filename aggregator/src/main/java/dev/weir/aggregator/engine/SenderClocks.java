package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;

/**
 * Puts a cumulative point in order with its row, where the sender's clock may be wrong or may just
 * have been corrected. A counter only rises, so its value says what its time cannot.
 */
final class SenderClocks {
  /** A row's arrival is known to the second, and good clocks differ by less than another. */
  static final long TOLERANCE_MILLIS = 2_000;

  /** A clock that is less far ahead soon catches up by itself. */
  static final long FAR_MILLIS = 60_000;

  private static final long SYNCHRONISED_MILLIS = 100;

  // A clock that stays ahead resends points that are a little less far ahead. One that was put
  // right is ahead by this many times less.
  private static final int CORRECTION = 16;

  /** Where a point stands to its row's. */
  enum Order {
    /** The row takes its time. */
    LATER,
    /** Later by its value. The row keeps its time, so that its own point is known if resent. */
    HIGHER,
    /** Resent or overtaken. */
    EARLIER,
    /** As {@link #EARLIER}, and the row must go on showing when its own point came. */
    DOUBTFUL
  }

  private SenderClocks() {}

  /** For a point that is not simply later than its row and in the past. */
  static Order order(Sample sample, int row, double size, double rowSize) {
    RowTable rows = sample.shard.rows;
    long timeMillis = sample.reader.timeNanos() / Sample.NANOS_PER_MILLI;
    long seenMillis = rows.seenMillis(row);
    boolean hasStart = rows.start(row) != 0;
    long rowAheadMillis = rows.timeNanos(row) / Sample.NANOS_PER_MILLI - seenMillis;
    if (sample.reader.timeNanos() > rows.timeNanos(row)) {
      // A run should never fall, so there the row gets no benefit of the doubt.
      long allowedMillis =
          hasStart ? SYNCHRONISED_MILLIS : 2 * Math.max(0, rowAheadMillis) + TOLERANCE_MILLIS;
      return size < rowSize && isFurtherAhead(sample, allowedMillis, seenMillis)
          ? Order.DOUBTFUL
          : Order.LATER;
    }
    Order behind = rowAheadMillis > 0 ? Order.DOUBTFUL : Order.EARLIER;
    if (sample.reader.timeNanos() == rows.timeNanos(row)) {
      return behind;
    }

    boolean corrected =
        rowAheadMillis > TOLERANCE_MILLIS
            && timeMillis > seenMillis - TOLERANCE_MILLIS
            && timeMillis - sample.heardMillis <= rowAheadMillis / CORRECTION + TOLERANCE_MILLIS;
    if (corrected
        && rowAheadMillis > FAR_MILLIS
        && (size >= rowSize || (!hasStart && timeMillis > seenMillis))) {
      return Order.LATER;
    }
    // Without a start, a much higher point could be from before a reset.
    boolean near = corrected && size - rowSize <= sample.state.options.firstSampleMax();
    return size > rowSize && (hasStart || near || Falls.isSlight(size, rowSize))
        ? Order.HIGHER
        : behind;
  }

  /**
   * Whether a point supersedes one that was stamped in the future, although its time is earlier.
   */
  static boolean corrects(Sample sample, long heldNanos) {
    long heldAheadMillis = heldNanos / Sample.NANOS_PER_MILLI - sample.nowMillis;
    long aheadMillis = sample.reader.timeNanos() / Sample.NANOS_PER_MILLI - sample.nowMillis;
    return sample.state.arithmetic >= Engine.ARITHMETIC
        && heldAheadMillis > TOLERANCE_MILLIS / 2
        && aheadMillis <= heldAheadMillis / 2;
  }

  /** Only for a while, or a sender that restarted with a wrong clock would be ignored for good. */
  private static boolean isFurtherAhead(Sample sample, long allowedMillis, long seenMillis) {
    long aheadMillis = sample.reader.timeNanos() / Sample.NANOS_PER_MILLI - sample.heardMillis;
    return aheadMillis > allowedMillis
        && sample.nowMillis - seenMillis
            < (aheadMillis > FAR_MILLIS ? sample.state.staleAfterMillis : FAR_MILLIS);
  }
}
