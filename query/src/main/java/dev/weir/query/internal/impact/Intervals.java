package dev.weir.query.internal.impact;

import dev.weir.common.config.Config;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Chooses the length of a rollup's windows. */
public final class Intervals {
  private static final List<Duration> USUAL =
      Stream.of(240, 120, 60, 30, 20, 15, 10, 5)
          .map(seconds -> Duration.ofSeconds(seconds))
          .toList();

  private Intervals() {}

  /**
   * The longest, up to the configured one, over which this range works. A whole number of scrapes
   * is preferred, since otherwise windows hold unequal numbers of them and rates wobble.
   */
  public static Optional<Duration> longestFor(
      Config config, long rangeMillis, Duration scrapeInterval) {
    List<Duration> fitting =
        Stream.concat(Stream.of(config.interval()), USUAL.stream())
            .filter(
                interval ->
                    interval.compareTo(config.interval()) <= 0
                        && interval.compareTo(USUAL.get(0)) <= 0)
            .filter(
                interval -> RollupCheck.shortestRange(config, interval).toMillis() <= rangeMillis)
            .toList();
    return fitting.stream()
        .filter(
            interval ->
                interval.equals(config.interval())
                    || interval.toMillis() % scrapeInterval.toMillis() == 0)
        .findFirst()
        .or(() -> fitting.stream().findFirst());
  }
}
