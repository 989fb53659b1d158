package dev.weir.loadtest.demo;

import io.opentelemetry.sdk.metrics.data.LongPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a store would hold if the pods wrote straight to it. Safe on any thread. */
final class RawSeries {
  private final Map<String, Map<Object, Span>> byMetric = new HashMap<>();

  private record Span(long first, long last) {}

  void note(MetricData metric) {
    for (PointData point : metric.getData().getPoints()) {
      long value = point instanceof LongPointData number ? number.getValue() : 0;
      note(metric.getName(), List.of(metric.getResource(), point.getAttributes()), value);
    }
  }

  synchronized void note(String metric, Object series, long value) {
    byMetric
        .computeIfAbsent(metric, unused -> new HashMap<>())
        .merge(series, new Span(value, value), (old, next) -> new Span(old.first(), next.last()));
  }

  synchronized int count(String metric) {
    return byMetric.getOrDefault(metric, Map.of()).size();
  }

  /**
   * {@code sum(increase(...))} of a cumulative counter, without extrapolation: whatever a series
   * had counted by its first sample is missed.
   */
  synchronized long increase(String metric) {
    return byMetric.getOrDefault(metric, Map.of()).values().stream()
        .mapToLong(span -> span.last() - span.first())
        .sum();
  }
}
