package dev.weir.router.exposition;

/** What a sample is to the family that the comments before it declare. */
public enum SeriesKind {
  /** It has no {@code TYPE}, or the type is {@code untyped} or {@code unknown}. */
  UNKNOWN,
  /** Also a histogram's buckets, and the count and sum of a histogram or a summary. */
  COUNTER,
  /** Also info, state sets and the parts of a gauge histogram. */
  GAUGE,
  QUANTILE,
  /** OpenMetrics' {@code _created}: when the series before it started, in seconds. */
  CREATED
}
