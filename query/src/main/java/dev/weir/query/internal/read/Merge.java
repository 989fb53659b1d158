package dev.weir.query.internal.read;

/** How series that agree in the needed labels can be made one without changing an answer. */
public enum Merge {
  /** They cannot: each series counts by itself. */
  NONE,
  SUM,
  MAX,
  MIN,
  /** In any way, since it matters only that they exist. */
  ANY
}
