package dev.weir.loadtest.clients;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import java.util.Collection;
import java.util.function.Consumer;

/** Shows what an exporter is given, and keeps the outcome, which the SDK would only log. */
final class WatchedExporter implements MetricExporter {
  private final MetricExporter exporter;
  private final Consumer<MetricData> watcher;
  private volatile CompletableResultCode newestOutcome = CompletableResultCode.ofSuccess();
  private volatile boolean muted;

  WatchedExporter(MetricExporter exporter, Consumer<MetricData> watcher) {
    this.exporter = exporter;
    this.watcher = watcher;
  }

  CompletableResultCode newestOutcome() {
    return newestOutcome;
  }

  /** Nothing is exported from here on. */
  void mute() {
    muted = true;
  }

  @Override
  public CompletableResultCode export(Collection<MetricData> metrics) {
    if (!muted) {
      metrics.forEach(watcher);
      newestOutcome = exporter.export(metrics);
    }
    return newestOutcome;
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
