package dev.weir.cli.usage.book;

import dev.weir.common.usage.Distinct;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * Distinct inputs or outputs, lately and by the hour, each as the series that a store makes of it.
 */
final class StoredSeries {
  private static final int OVERHEAD_BYTES = 120;

  private record Counts(DistinctWindow lately, HourlyDistinct hourly) {}

  private final Map<Integer, Counts> byWidth = new HashMap<>(2);

  void add(Distinct hashes, int width) {
    Counts counts =
        byWidth.computeIfAbsent(
            width, unused -> new Counts(new DistinctWindow(), new HourlyDistinct()));
    counts.lately.add(hashes);
    counts.hourly.add(hashes);
  }

  /** For when the same series have come to have other buckets. */
  void changeWidth(int from, int to) {
    if (byWidth.containsKey(from) && !byWidth.containsKey(to)) {
      byWidth.put(to, byWidth.remove(from));
    }
  }

  void age() {
    byWidth.values().removeIf(counts -> counts.lately.age() && counts.hourly.isEmpty());
  }

  void nextHour() {
    byWidth.values().forEach(counts -> counts.hourly.nextHour());
  }

  boolean isActive() {
    return byWidth.values().stream().anyMatch(counts -> !counts.lately.isEmpty());
  }

  boolean isEmpty() {
    return !isActive() && byWidth.values().stream().allMatch(counts -> counts.hourly.isEmpty());
  }

  long series() {
    return weighted(counts -> counts.lately.estimate());
  }

  /** As the series limits count them: a histogram is one. */
  long places() {
    return byWidth.values().stream().mapToLong(counts -> counts.lately.estimate()).sum();
  }

  long thisHour() {
    return weighted(counts -> counts.hourly.thisHour());
  }

  long lastHour() {
    return weighted(counts -> counts.hourly.lastHour());
  }

  long bytes() {
    long total = OVERHEAD_BYTES;
    for (Counts counts : byWidth.values()) {
      total += counts.lately.bytes() + counts.hourly.bytes();
    }
    return total;
  }

  private long weighted(ToLongFunction<Counts> count) {
    long total = 0;
    for (Map.Entry<Integer, Counts> each : byWidth.entrySet()) {
      total += each.getKey() * count.applyAsLong(each.getValue());
    }
    return total;
  }
}
