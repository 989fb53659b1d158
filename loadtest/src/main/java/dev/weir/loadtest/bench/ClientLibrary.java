package dev.weir.loadtest.bench;

import dev.weir.client.MetricsClient;
import dev.weir.loadtest.bench.shop.HttpLatencySeconds;
import dev.weir.loadtest.bench.shop.HttpRequests;
import dev.weir.loadtest.bench.shop.Outcome;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.export.CollectionRegistration;
import io.opentelemetry.sdk.metrics.export.MetricReader;
import io.prometheus.metrics.core.datapoints.CounterDataPoint;
import io.prometheus.metrics.core.datapoints.DistributionDataPoint;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Histogram;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The same count and histogram in each library, used in its fastest documented way: where tags are
 * an object, that is built beforehand.
 */
public enum ClientLibrary {
  WEIR,
  MICROMETER,
  OPENTELEMETRY,
  PROMETHEUS;

  /** Twenty routes with four outcomes each. */
  static final int COMBINATIONS = 80;

  private static final String[] ROUTES = each(i -> ("/route/" + i / 4).intern(), String[]::new);
  private static final Outcome[] OUTCOMES = each(i -> Outcome.values()[i % 4], Outcome[]::new);
  private static final String[] OUTCOME_NAMES = each(i -> OUTCOMES[i].toString(), String[]::new);

  interface Instruments {
    void countBound();

    void count(int combination);

    void observeBound(double value);

    void observe(int combination, double value);

    default void close() {}
  }

  Instruments open() {
    return switch (this) {
      case WEIR -> new Weir();
      case MICROMETER -> new Micrometer();
      case OPENTELEMETRY -> new OpenTelemetry();
      case PROMETHEUS -> new Prometheus();
    };
  }

  private static <T> T[] each(IntFunction<T> element, IntFunction<T[]> array) {
    return IntStream.range(0, COMBINATIONS).mapToObj(element).toArray(array);
  }

  private static final class Weir implements Instruments {
    private final MetricsClient client = MetricsClient.builder().exporter(flush -> {}).init();
    private final dev.weir.client.Counter count = HttpRequests.bind(ROUTES[0], OUTCOMES[0]);
    private final dev.weir.client.Histogram latency =
        HttpLatencySeconds.bind(ROUTES[0], OUTCOMES[0]);

    @Override
    public void countBound() {
      count.record();
    }

    @Override
    public void count(int combination) {
      HttpRequests.record(ROUTES[combination], OUTCOMES[combination]);
    }

    @Override
    public void observeBound(double value) {
      latency.record(value);
    }

    @Override
    public void observe(int combination, double value) {
      HttpLatencySeconds.record(ROUTES[combination], OUTCOMES[combination], value);
    }

    @Override
    public void close() {
      client.close();
    }
  }

  private static final class Micrometer implements Instruments {
    private final Tags[] tags =
        each(i -> Tags.of("route", ROUTES[i], "outcome", OUTCOME_NAMES[i]), Tags[]::new);
    private final PrometheusMeterRegistry registry =
        new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final MeterProvider<DistributionSummary> latencies =
        DistributionSummary.builder("latency")
            .scale(1000) // its buckets begin at 1
            .publishPercentileHistogram()
            .withRegistry(registry);
    private final io.micrometer.core.instrument.Counter count =
        registry.counter("requests", tags[0]);
    private final DistributionSummary latency = latencies.withTags(tags[0]);

    @Override
    public void countBound() {
      count.increment();
    }

    @Override
    public void count(int combination) {
      registry.counter("requests", tags[combination]).increment();
    }

    @Override
    public void observeBound(double value) {
      latency.record(value);
    }

    @Override
    public void observe(int combination, double value) {
      latencies.withTags(tags[combination]).record(value);
    }
  }

  /** Its stable API binds no attributes, so the bound case passes the same ones each time. */
  private static final class OpenTelemetry implements Instruments {
    private final Attributes[] attributes =
        each(
            i ->
                Attributes.builder()
                    .put("route", ROUTES[i])
                    .put("outcome", OUTCOME_NAMES[i])
                    .build(),
            Attributes[]::new);
    private final SdkMeterProvider provider =
        SdkMeterProvider.builder().registerMetricReader(new IdleReader()).build();
    private final LongCounter requests = provider.get("shop").counterBuilder("requests").build();
    private final DoubleHistogram latencies =
        provider.get("shop").histogramBuilder("latency").build();

    @Override
    public void countBound() {
      count(0);
    }

    @Override
    public void count(int combination) {
      requests.add(1, attributes[combination]);
    }

    @Override
    public void observeBound(double value) {
      observe(0, value);
    }

    @Override
    public void observe(int combination, double value) {
      latencies.record(value, attributes[combination]);
    }
  }

  /** Without a reader, the SDK would record nothing. */
  private static final class IdleReader implements MetricReader {
    @Override
    public void register(CollectionRegistration registration) {}

    @Override
    public AggregationTemporality getAggregationTemporality(InstrumentType type) {
      return AggregationTemporality.CUMULATIVE;
    }

    @Override
    public Aggregation getDefaultAggregation(InstrumentType type) {
      return type == InstrumentType.HISTOGRAM
          ? Aggregation.base2ExponentialBucketHistogram()
          : Aggregation.defaultAggregation();
    }

    @Override
    public CompletableResultCode forceFlush() {
      return CompletableResultCode.ofSuccess();
    }

    @Override
    public CompletableResultCode shutdown() {
      return CompletableResultCode.ofSuccess();
    }
  }

  private static final class Prometheus implements Instruments {
    private final Counter requests =
        Counter.builder()
            .name("requests")
            .labelNames("route", "outcome")
            .withoutExemplars()
            .build();
    private final Histogram latencies =
        Histogram.builder()
            .name("latency")
            .labelNames("route", "outcome")
            .nativeOnly()
            .withoutExemplars()
            .build();
    private final CounterDataPoint count = requests.labelValues(ROUTES[0], OUTCOME_NAMES[0]);
    private final DistributionDataPoint latency =
        latencies.labelValues(ROUTES[0], OUTCOME_NAMES[0]);

    @Override
    public void countBound() {
      count.inc();
    }

    @Override
    public void count(int combination) {
      requests.labelValues(ROUTES[combination], OUTCOME_NAMES[combination]).inc();
    }

    @Override
    public void observeBound(double value) {
      latency.observe(value);
    }

    @Override
    public void observe(int combination, double value) {
      latencies.labelValues(ROUTES[combination], OUTCOME_NAMES[combination]).observe(value);
    }
  }
}
