package dev.weir.aggregator.engine;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;

/**
 * The settings of the arithmetic that do not travel with the samples.
 *
 * @param shards how many threads may fold at once; it never changes a result
 * @param gaugeHold cut to {@code staleAfter} where it is longer
 * @param maxInputSeries the most rows in memory, and also the most outputs
 */
public record EngineOptions(
    int shards,
    Duration staleAfter,
    Duration forgetAfter,
    Duration gaugeHold,
    double firstSampleMax,
    long maxInputSeries) {

  public EngineOptions {
    checkArgument(shards >= 1, "shards must be at least 1");
    checkArgument(staleAfter.toMillis() > 0, "staleAfter must be above zero");
    checkArgument(maxInputSeries > 0, "maxInputSeries must be above zero");
    gaugeHold = gaugeHold.compareTo(staleAfter) > 0 ? staleAfter : gaugeHold;
    forgetAfter = forgetAfter.compareTo(staleAfter) < 0 ? staleAfter : forgetAfter;
  }

  /** The defaults of the configuration, but for these two. */
  public static EngineOptions of(int shards, Duration staleAfter) {
    return new EngineOptions(
        shards, staleAfter, Duration.ofHours(24), Duration.ofMinutes(2), 1_000, 50_000_000);
  }
}
