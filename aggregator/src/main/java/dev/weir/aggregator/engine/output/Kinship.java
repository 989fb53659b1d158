package dev.weir.aggregator.engine.output;

import org.jspecify.annotations.Nullable;

/** What ties an output that is named like a part of a histogram, such as x_count, to the others. */
final class Kinship {
  /** The size of this object. */
  static final int BYTES = 32;

  final int hash;

  /** A bucket's {@code le}; NaN for any other part. */
  final double bound;

  /** The link of {@link OutputTable}'s index. */
  int next;

  /** All the buckets of a bucket's histogram, once they have been asked for. */
  Output @Nullable [] buckets;

  Kinship(int hash, double bound) {
    this.hash = hash;
    this.bound = bound;
  }
}
