package dev.weir.router.lines;

import dev.weir.common.config.Config;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Says how long lines may be held back to be combined. */
final class BatchSchedule {
  private static final long MAX_HOLD_MILLIS = 1000;

  private final Config config;
  private final long[] intervalsMillis;
  private final long holdMillis;

  BatchSchedule(Config config) {
    this.config = config;
    List<Duration> intervals =
        Stream.concat(
                Stream.of(config.interval()),
                config.rules().stream().flatMap(rule -> rule.interval().stream()))
            .distinct()
            .toList();
    intervalsMillis = intervals.stream().mapToLong(Duration::toMillis).toArray();
    long shortestDelay =
        intervals.stream()
            .mapToLong(each -> config.flushDelay(each).toMillis())
            .min()
            .orElseThrow();
    holdMillis = Math.max(1, Math.min(MAX_HOLD_MILLIS, shortestDelay / 4));
  }

  /** This schedule, unless there has been a reload. */
  BatchSchedule following(Config newest) {
    return newest.equals(config) ? this : new BatchSchedule(newest);
  }

  /** A batch has one time, so it ends no later than the first window that it is in. */
  long endMillis(long startMillis) {
    long end = startMillis + holdMillis;
    for (long interval : intervalsMillis) {
      end = Math.min(end, (Math.floorDiv(startMillis, interval) + 1) * interval);
    }
    return end;
  }
}
