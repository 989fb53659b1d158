package dev.weir.common.frame;

/** What the first point of a cumulative series adds. Ordered as on the wire. */
public enum FirstSample {
  /** Its whole value where the series is known to be new, otherwise nothing. */
  AUTO,
  COUNT,
  BASELINE
}
