package dev.weir.loadtest.flood;

import static io.opentelemetry.proto.metrics.v1.AggregationTemporality.AGGREGATION_TEMPORALITY_CUMULATIVE;
import static io.opentelemetry.proto.metrics.v1.AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.ExponentialHistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Requests in which every series is new, in each of the ways that a bad deploy makes them. */
final class Flood {
  /** Every name starts so. */
  static final String PREFIX = "flood_";

  static final String TENANT_LABEL = "tenant";

  private static final int NAMES = 200;
  private static final int RESOURCES = 250;
  private static final int GAUGES = 290;
  private static final int OF_A_NEW_TENANT = 100;
  private static final int EXPLICIT_HISTOGRAMS = 50;
  private static final int EXPONENTIAL_HISTOGRAMS = 100;
  private static final int NEW_SETS = 10;

  /** The new series in one {@link #otlp} request and its {@link #statsd} lines. */
  static final int SERIES_PER_STEP =
      NAMES
          + RESOURCES
          + GAUGES
          + OF_A_NEW_TENANT
          + EXPLICIT_HISTOGRAMS
          + EXPONENTIAL_HISTOGRAMS
          + NEW_SETS;

  private static final int NEW_MEMBERS = 200;
  private static final int GROWING_OUTPUTS = 500;
  private static final int BOUNDS = 20;
  private static final List<Long> WIDE_BUCKETS = Collections.nCopies(160, 1L);

  private long serial;
  private long nowNanos;

  byte[] otlp() {
    nowNanos = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
    var request = ExportMetricsServiceRequest.newBuilder();
    for (int i = 0; i < RESOURCES; i++) {
      addCounter(scope(request, "session.id", next()), "visits", 1);
    }
    addCounter(scope(request, TENANT_LABEL, "t" + next()), "jobs", OF_A_NEW_TENANT);

    ScopeMetrics.Builder scope = scope(request, "service.instance.id", "one");
    for (int i = 0; i < NAMES; i++) {
      addCounter(scope, "name_" + next(), 1);
    }
    var gauge = metric(scope, "level").getGaugeBuilder();
    for (int i = 0; i < GAUGES; i++) {
      gauge.addDataPoints(number());
    }
    var explicit = metric(scope, "bounds").getHistogramBuilder();
    explicit.setAggregationTemporality(AGGREGATION_TEMPORALITY_DELTA);
    for (int i = 0; i < EXPLICIT_HISTOGRAMS; i++) {
      explicit.addDataPoints(withNewBounds());
    }
    var exponential = metric(scope, "wide").getExponentialHistogramBuilder();
    exponential.setAggregationTemporality(AGGREGATION_TEMPORALITY_CUMULATIVE);
    for (int i = 0; i < EXPONENTIAL_HISTOGRAMS; i++) {
      exponential.addDataPoints(wide());
    }
    return request.build().toByteArray();
  }

  /** New sets, and new members of old ones. */
  byte[] statsd() {
    var lines = new StringBuilder();
    for (int i = 0; i < NEW_SETS + NEW_MEMBERS; i++) {
      String member = next();
      long set = i < NEW_SETS ? serial : serial % GROWING_OUTPUTS;
      lines.append(PREFIX + "users:").append(member).append("|s|#set:").append(set).append('\n');
    }
    return lines.toString().getBytes(UTF_8);
  }

  private void addCounter(ScopeMetrics.Builder scope, String name, int series) {
    var sum = metric(scope, name).getSumBuilder();
    sum.setIsMonotonic(true).setAggregationTemporality(AGGREGATION_TEMPORALITY_CUMULATIVE);
    for (int i = 0; i < series; i++) {
      sum.addDataPoints(number());
    }
  }

  private NumberDataPoint.Builder number() {
    return NumberDataPoint.newBuilder()
        .addAttributes(attribute("id", next()))
        .setStartTimeUnixNano(nowNanos - 1)
        .setTimeUnixNano(nowNanos)
        .setAsInt(1);
  }

  /** A new pod's histogram, which rolls up into an old output and shares no bound with it. */
  private HistogramDataPoint.Builder withNewBounds() {
    var point =
        HistogramDataPoint.newBuilder()
            .addAttributes(attribute("pod", next()))
            .addAttributes(attribute("id", Long.toString(serial % GROWING_OUTPUTS)))
            .setStartTimeUnixNano(nowNanos - 1)
            .setTimeUnixNano(nowNanos)
            .setCount(BOUNDS + 1)
            .addBucketCounts(1);
    for (int i = 0; i < BOUNDS; i++) {
      point.addExplicitBounds((double) (serial * BOUNDS + i)).addBucketCounts(1);
    }
    return point;
  }

  private ExponentialHistogramDataPoint.Builder wide() {
    var point =
        ExponentialHistogramDataPoint.newBuilder()
            .addAttributes(attribute("id", next()))
            .setStartTimeUnixNano(nowNanos - 1)
            .setTimeUnixNano(nowNanos)
            .setCount(2L * WIDE_BUCKETS.size());
    point.getPositiveBuilder().addAllBucketCounts(WIDE_BUCKETS);
    point.getNegativeBuilder().addAllBucketCounts(WIDE_BUCKETS);
    return point;
  }

  private String next() {
    return Long.toString(++serial);
  }

  private static Metric.Builder metric(ScopeMetrics.Builder scope, String name) {
    return scope.addMetricsBuilder().setName(PREFIX + name);
  }

  private static ScopeMetrics.Builder scope(
      ExportMetricsServiceRequest.Builder request, String key, String value) {
    var resource = request.addResourceMetricsBuilder();
    resource
        .getResourceBuilder()
        .addAttributes(attribute("service.name", "flood"))
        .addAttributes(attribute(key, value));
    return resource.addScopeMetricsBuilder();
  }

  private static KeyValue attribute(String key, String value) {
    return KeyValue.newBuilder()
        .setKey(key)
        .setValue(AnyValue.newBuilder().setStringValue(value))
        .build();
  }
}
