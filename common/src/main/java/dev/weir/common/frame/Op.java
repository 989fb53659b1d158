package dev.weir.common.frame;

/**
 * The codes of a share's entries. A sample's code is followed by its label set's id (4 bytes), its
 * series hash (8) and a value (8).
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

  /** The start and the time of the samples that follow. */
  static final int TIMES = 9;

  /** Id, identity hash, placement hash, length; then recipe, tenant, labels, help and unit. */
  static final int DEFINE_FAMILY = 10;

  /** Id, identity hash, placement hash, length; then the labels. */
  static final int DEFINE_LABELS = 11;

  static final int SAMPLE_BYTES = 21;

  private Op() {}
}
