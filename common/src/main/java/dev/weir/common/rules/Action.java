package dev.weir.common.rules;

/** What a rule does with the series it matches. */
public enum Action {
  /** Aggregates them, in place of the default rollup. */
  ROLLUP,
  /** Discards them, whatever other rules say. */
  DROP,
  /** Writes them as they came, in place of the default rollup. */
  PASS,
  /** Also writes them as they came, under {@code NAME:raw}. */
  RAW
}
