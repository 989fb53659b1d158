package dev.weir.aggregator.engine.rollup;

/** A rollup of plain amounts. */
public interface Summing {
  void add(long windowMillis, double amount);

  /** Whether it keeps a total, and has yet to be given anything. */
  default boolean isUnused() {
    return false;
  }

  /**
   * Makes an unused total a new bucket of a histogram, which has so far had all that the bucket
   * below it has. The neighbour is that bucket, or else one above.
   *
   * @param unwrittenMillis a window that was over when this bucket began, and that the neighbour
   *     has yet to write; or 0
   */
  default void joinHistogram(Rollup neighbour, boolean isBelow, long unwrittenMillis) {}
}
