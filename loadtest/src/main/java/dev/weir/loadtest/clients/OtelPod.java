package dev.weir.loadtest.clients;

import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.exporter.otlp.http.metrics.OtlpHttpMetricExporter;
import io.opentelemetry.exporter.otlp.metrics.OtlpGrpcMetricExporter;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.DefaultAggregationSelector;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.resources.Resource;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * One instance of a service, on the OpenTelemetry SDK. It exports when told to and at no other
 * time. Its histograms are exponential.
 */
public final class OtelPod implements AutoCloseable {
  private static final Duration EXPORT_TIMEOUT = Duration.ofMinutes(1);
  private static final DefaultAggregationSelector EXPONENTIAL =
      DefaultAggregationSelector.getDefault()
          .with(InstrumentType.HISTOGRAM, Aggregation.base2ExponentialBucketHistogram());

  /** How OTLP travels. */
  public enum Wire {
    GRPC,
    HTTP
  }

  private final String instance;
  private final WatchedExporter exporter;
  private final SdkMeterProvider provider;

  /** The watcher is shown every metric that is exported. */
  public OtelPod(
      String service, String instance, MetricExporter otlp, Consumer<MetricData> watcher) {
    this.instance = instance;
    exporter = new WatchedExporter(otlp, watcher);
    var resource =
        Resource.builder().put("service.name", service).put("service.instance.id", instance);
    var reader = PeriodicMetricReader.builder(exporter).setInterval(Duration.ofDays(365));
    provider =
        SdkMeterProvider.builder()
            .setResource(Resource.getDefault().merge(resource.build()))
            .registerMetricReader(reader.build())
            .build();
  }

  /** The SDK's own exporter, pointed at the router. */
  public static MetricExporter exporter(
      WeirProcess router, Wire wire, AggregationTemporality temporality) {
    AggregationTemporalitySelector selector =
        temporality == AggregationTemporality.DELTA
            ? AggregationTemporalitySelector.deltaPreferred()
            : AggregationTemporalitySelector.alwaysCumulative();
    return switch (wire) {
      case GRPC ->
          OtlpGrpcMetricExporter.builder()
              .setEndpoint(Loopback.url(router.port(Listener.OTLP_GRPC), ""))
              .setAggregationTemporalitySelector(selector)
              .setDefaultAggregationSelector(EXPONENTIAL)
              .setCompression("gzip")
              .setTimeout(EXPORT_TIMEOUT)
              .build();
      case HTTP ->
          OtlpHttpMetricExporter.builder()
              .setEndpoint(Loopback.url(router.port(Listener.HTTP), "/v1/metrics"))
              .setAggregationTemporalitySelector(selector)
              .setDefaultAggregationSelector(EXPONENTIAL)
              .setTimeout(EXPORT_TIMEOUT)
              .build();
    };
  }

  public Meter meter() {
    return provider.get("dev.weir.loadtest");
  }

  /** Sends what has been recorded, and waits for the answer. */
  public void export() {
    // A flush fails while the SDK is still tidying up after the one before.
    boolean flushed =
        Waits.until(EXPORT_TIMEOUT, () -> succeeds(provider.forceFlush()) || failed());
    if (!flushed || failed()) {
      throw new RunFailure(
          instance + " could not export: " + exporter.newestOutcome().getFailureThrowable());
    }
  }

  /** Sends nothing more, so it never waits for a router that is gone. */
  @Override
  public void close() {
    exporter.mute();
    provider.close();
  }

  private boolean failed() {
    return !succeeds(exporter.newestOutcome());
  }

  private static boolean succeeds(CompletableResultCode result) {
    return result.join(EXPORT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS).isSuccess();
  }
}
