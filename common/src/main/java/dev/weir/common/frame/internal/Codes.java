package dev.weir.common.frame.internal;

/** The rest of {@code Op}: the entries that a reader keeps to itself, and the flags. */
public final class Codes {
  /** The start and the time of the samples that follow. */
  public static final int TIMES = 9;

  /**
   * Id, identity hash, placement hash, length; then recipe, tenant, labels, help, unit and any
   * traits.
   */
  public static final int DEFINE_FAMILY = 10;

  /** Id, identity hash, placement hash, length; then the labels. */
  public static final int DEFINE_LABELS = 11;

  /** What the series hashes that follow have in common (8); see {@code SeriesGuesses}. */
  public static final int SERIES_BASE = 12;

  /** The bits of a code that are not flags. */
  public static final int MASK = 0x0f;

  /** Flag: the label set's id takes one byte. */
  public static final int SMALL_ID = 0x10;

  /** Flag: the series hash is left out, since it is the one that {@code SeriesGuesses} gives. */
  public static final int GUESSED_SERIES = 0x20;

  /** Flag: the value is a whole number, in 4 bytes. */
  public static final int WHOLE_VALUE = 0x40;

  /** A sample with no flag. */
  public static final int MAX_SAMPLE_BYTES = 21;

  private Codes() {}
}
