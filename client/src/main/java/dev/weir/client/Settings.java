package dev.weir.client;

import java.time.Duration;
import java.util.Set;

/**
 * What recording needs to know of a client's settings. {@link MetricsClient.Builder} tells more.
 */
record Settings(
    int maxCombinations,
    Duration idleAfter,
    int maxBuckets,
    int initialScale,
    Set<Double> exactBounds) {
  static final Settings DEFAULT =
      new Settings(2000, Duration.ofMinutes(15), 200, BucketIndex.scaleFor(0.001), Set.of());
}
