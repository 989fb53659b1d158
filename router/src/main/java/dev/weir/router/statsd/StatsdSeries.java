package dev.weir.router.statsd;

import org.jspecify.annotations.Nullable;

/** All that a line says apart from its values. Reused from batch to batch. */
final class StatsdSeries {
  LineType type = LineType.COUNT;

  /** The ingest's number for it. */
  int kept;

  /** How many events each value stands for: one over the sample rate. */
  double weight;

  double scale;

  /** The client's timestamp; 0 if it gave none. */
  long timeNanos;

  /** Whether the mappings drop it. */
  boolean dropped;

  /** Where a gauge stands, if signed values change it. */
  GaugeLevels.@Nullable Level level;
}
