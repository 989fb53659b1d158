package dev.weir.client.export;

import dev.weir.client.Metric;
import dev.weir.client.RecordedMetrics;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Makes flushes for the exporters' tests. */
final class Flushes {
  private Flushes() {}

  static Flush of(Point... points) {
    return new Flush(Instant.EPOCH, Instant.EPOCH.plusSeconds(10), List.of(points));
  }

  /** A point in the namespace "http", with the tag "k". */
  static Point point(String name, String tagValue, Value value) {
    return new Point(List.of("http"), name, "", Map.of("k", tagValue), value);
  }

  static Distribution distribution(double... values) {
    try (var recorded = RecordedMetrics.isolated()) {
      var series = Metric.histogram(List.of("any"), "", List.of()).bindIn(recorded.client());
      Arrays.stream(values).forEach(series::record);
      return recorded.histogram(series);
    }
  }
}
