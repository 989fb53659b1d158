package dev.weir.common.frame;

/**
 * The codes of a share's entries. A sample's code is followed by its label set's id (4 bytes), its
 * series hash (8) and a value (8), unless flags in the code's upper bits shorten them. Those, and
 * the codes that a reader never returns, are in {@code Codes}.
 */
public final class Op {
  /** Not written: what {@link ShareReader#next} returns at the end. */
  public static final int END = 0;

  /** A sample with one value. */
  public static final int NUMBER = 1;

  /** A value, and a weight (8): how many measurements or combined deltas it stands for. */
  public static final int WEIGHTED = 2;

  /** The series has ended. */
  public static final int STALE = 3;

  /** The value's bits are the hash of a set's member. */
  public static final int MEMBER = 4;

  /** The value's bits are the length of a {@link HistogramPoint} that follows. */
  public static final int HISTOGRAM = 5;

  /** An exemplar of the sample before it: its time (8) and its sized, encoded labels follow. */
  public static final int EXEMPLAR = 6;

  /** The samples that follow are this sender's: hash, earliest start, when the rules loaded. */
  public static final int SENDER = 7;

  /** The samples that follow are of this family: its id. */
  public static final int FAMILY = 8;

  /** A sample with every flag. */
  public static final int MIN_SAMPLE_BYTES = 6;

  /** The series of an exemplar that follows no sample, and belongs to its output as it stands. */
  public static final long NO_SERIES = 0;

  /**
   * In place of the time of such an exemplar for a passed output; it has the sample's time instead.
   * An aggregator too old to place it passes it over, as being from the future.
   */
  public static final long OF_PASSED_SERIES = Long.MAX_VALUE;

  private Op() {}
}
