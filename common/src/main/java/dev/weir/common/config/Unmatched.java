package dev.weir.common.config;

/** What becomes of a series that no rule claims. */
public enum Unmatched {
  /** It is summed without {@code drop_labels}. */
  ROLLUP,
  /** It is written as it came. */
  PASS,
  /** It is discarded, and counted. */
  DROP
}
