package dev.weir.loadtest.demo;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.LongPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a store would hold if the pods wrote straight to it. Safe on any thread. */
final class RawSeries {
  private final Map<String, Map<Object, Span>> byMetric = new HashMap<>();

  private record Span(long first, long last) {}

  /** Notes every point on its way to the exporter. */
  MetricExporter watching(MetricExporter exporter) {
    return new Tap(exporter);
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

  private final class Tap implements MetricExporter {
    private final MetricExporter exporter;

    Tap(MetricExporter exporter) {
      this.exporter = exporter;
    }

    @Override
    public CompletableResultCode export(Collection<MetricData> metrics) {
      for (MetricData metric : metrics) {
        for (PointData point : metric.getData().getPoints()) {
          long value = point instanceof LongPointData number ? number.getValue() : 0;
          note(metric.getName(), List.of(metric.getResource(), point.getAttributes()), value);
        }
      }
      return exporter.export(metrics);
    }

    @Override
    public AggregationTemporality getAggregationTemporality(InstrumentType type) {
      return exporter.getAggregationTemporality(type);
    }

    @Override
    public Aggregation getDefaultAggregation(InstrumentType type) {
      return exporter.getDefaultAggregation(type);
    }

    @Override
    public CompletableResultCode flush() {
      return exporter.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return exporter.shutdown();
    }
  }
}
