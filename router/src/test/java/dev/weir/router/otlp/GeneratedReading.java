package dev.weir.router.otlp;

import static dev.weir.router.route.Attributes.COMPUTED;
import static dev.weir.router.route.Attributes.HIDDEN;
import static dev.weir.router.route.Attributes.NOT_A_STRING;
import static dev.weir.router.route.Attributes.VERBATIM;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.common.primitives.UnsignedLong;
import com.google.protobuf.ByteString;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import dev.weir.router.route.Written;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.Exemplar;
import io.opentelemetry.proto.metrics.v1.ExponentialHistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import io.opentelemetry.proto.metrics.v1.SummaryDataPoint;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The {@link Transcript} that a request should give, worked out from the generated classes. */
final class GeneratedReading {
  private final List<String> lines = new ArrayList<>();
  private boolean hasTemporality;
  private boolean isGauge;

  static List<String> of(ExportMetricsServiceRequest request) {
    GeneratedReading reading = new GeneratedReading();
    request.getResourceMetricsList().forEach(reading::resource);
    return reading.lines;
  }

  private void resource(ResourceMetrics message) {
    List<KeyValue> attributes = message.getResource().getAttributesList();
    Map<String, String> byKey = new TreeMap<>();
    attributes.forEach(pair -> byKey.put(pair.getKey(), text(pair.getValue())));
    String service = byKey.getOrDefault("service.name", "");
    String namespace = byKey.getOrDefault("service.namespace", "");
    List<String> labels = attributes(attributes, HIDDEN);
    labels.add(
        computed(
            "job", service.isEmpty() || namespace.isEmpty() ? service : namespace + "/" + service));
    labels.add(computed("instance", byKey.getOrDefault("service.instance.id", "")));
    lines.add("sender " + labels);
    message.getScopeMetricsList().forEach(scope -> scope(scope, labels));
  }

  private void scope(ScopeMetrics message, List<String> ofResource) {
    List<String> labels = new ArrayList<>();
    for (KeyValue pair : message.getScope().getAttributesList()) {
      if (!List.of("name", "version", "schema_url").contains(pair.getKey())) {
        labels.add(
            Transcript.attribute("otel_scope_" + pair.getKey(), text(pair.getValue()), COMPUTED));
      }
    }
    labels.add(computed("otel_scope_name", message.getScope().getName()));
    labels.add(computed("otel_scope_version", message.getScope().getVersion()));
    labels.add(computed("otel_scope_schema_url", message.getSchemaUrl()));
    labels.addAll(ofResource);
    lines.add("sender " + labels);
    message.getMetricsList().forEach(this::metric);
  }

  private void metric(Metric metric) {
    switch (metric.getDataCase()) {
      case GAUGE -> {
        describe(metric, 2, SampleType.GAUGE, SampleType.GAUGE);
        metric.getGauge().getDataPointsList().forEach(this::number);
      }
      case SUM -> {
        boolean monotonic = metric.getSum().getIsMonotonic();
        describe(
            metric,
            metric.getSum().getAggregationTemporalityValue(),
            monotonic ? SampleType.DELTA_COUNTER : SampleType.DELTA_GAUGE,
            monotonic ? SampleType.CUMULATIVE_COUNTER : SampleType.GAUGE);
        metric.getSum().getDataPointsList().forEach(this::number);
      }
      case HISTOGRAM -> {
        int temporality = metric.getHistogram().getAggregationTemporalityValue();
        describe(metric, temporality, SampleType.DELTA_HISTOGRAM, SampleType.CUMULATIVE_HISTOGRAM);
        metric.getHistogram().getDataPointsList().forEach(this::explicit);
      }
      case EXPONENTIAL_HISTOGRAM -> {
        int temporality = metric.getExponentialHistogram().getAggregationTemporalityValue();
        describe(
            metric, temporality, SampleType.DELTA_EXPONENTIAL, SampleType.CUMULATIVE_EXPONENTIAL);
        metric.getExponentialHistogram().getDataPointsList().forEach(this::exponential);
      }
      case SUMMARY -> {
        describe(metric, 2, SampleType.SUMMARY, SampleType.SUMMARY);
        metric.getSummary().getDataPointsList().forEach(this::summary);
      }
      case DATA_NOT_SET -> {}
    }
  }

  private void describe(Metric metric, int temporality, SampleType ifDelta, SampleType otherwise) {
    hasTemporality = temporality == 1 || temporality == 2;
    isGauge = metric.hasGauge();
    PrometheusNames.Ending ofSum =
        metric.getSum().getIsMonotonic()
            ? PrometheusNames.Ending.TOTAL
            : PrometheusNames.Ending.NONE;
    String name =
        PrometheusNames.name(
            metric.getName(), metric.getUnit(), isGauge ? PrometheusNames.Ending.RATIO : ofSum);
    lines.add(
        "metric %s %s %s %s"
            .formatted(
                temporality == 1 ? ifDelta : otherwise,
                name,
                PrometheusNames.unit(metric.getUnit()),
                metric.getDescription()));
  }

  private void number(NumberDataPoint in) {
    String value =
        in.hasAsInt()
            ? "number " + (double) in.getAsInt()
            : in.hasAsDouble() ? "number " + in.getAsDouble() : "";
    point(
        in.getAttributesList(),
        in.getStartTimeUnixNano(),
        in.getTimeUnixNano(),
        in.getFlags(),
        in.getExemplarsList(),
        value);
  }

  private void explicit(HistogramDataPoint in) {
    HistogramPoint point = histogram(in.getCount(), in.hasSum() ? in.getSum() : Double.NaN);
    in.getExplicitBoundsList().forEach(point.bounds::add);
    in.getBucketCountsList().forEach(count -> point.counts.add(unsigned(count)));
    point(
        in.getAttributesList(),
        in.getStartTimeUnixNano(),
        in.getTimeUnixNano(),
        in.getFlags(),
        in.getExemplarsList(),
        Written.describe(point));
  }

  private void exponential(ExponentialHistogramDataPoint in) {
    HistogramPoint point = histogram(in.getCount(), in.hasSum() ? in.getSum() : Double.NaN);
    point.scale = in.getScale();
    point.zeroCount = unsigned(in.getZeroCount());
    point.zeroThreshold = in.getZeroThreshold();
    point.offset = in.getPositive().getOffset();
    point.negativeOffset = in.getNegative().getOffset();
    in.getPositive().getBucketCountsList().forEach(count -> point.counts.add(unsigned(count)));
    in.getNegative()
        .getBucketCountsList()
        .forEach(count -> point.negativeCounts.add(unsigned(count)));
    point(
        in.getAttributesList(),
        in.getStartTimeUnixNano(),
        in.getTimeUnixNano(),
        in.getFlags(),
        in.getExemplarsList(),
        Written.describe(point));
  }

  private void summary(SummaryDataPoint in) {
    HistogramPoint point = histogram(in.getCount(), in.getSum());
    in.getQuantileValuesList().forEach(quantile -> point.bounds.add(quantile.getQuantile()));
    in.getQuantileValuesList().forEach(quantile -> point.counts.add(quantile.getValue()));
    point(
        in.getAttributesList(),
        in.getStartTimeUnixNano(),
        in.getTimeUnixNano(),
        in.getFlags(),
        List.of(),
        Written.describe(point));
  }

  private void point(
      List<KeyValue> attributes,
      long start,
      long time,
      int flags,
      List<Exemplar> exemplars,
      String value) {
    lines.add("point " + attributes(attributes, 0));
    String sample = (flags & 1) != 0 ? "stale" : value;
    if (!hasTemporality || time <= 0 || sample.isEmpty()) {
      lines.add("reject");
      return;
    }
    exemplars.forEach(this::exemplar);
    lines.add("times " + (isGauge || start < 0 ? 0 : start) + " " + time);
    lines.add(sample);
  }

  private void exemplar(Exemplar in) {
    List<String> labels = attributes(in.getFilteredAttributesList(), 0);
    addId("span_id", in.getSpanId(), 8, labels);
    addId("trace_id", in.getTraceId(), 16, labels);
    double value =
        in.hasAsInt() ? (double) in.getAsInt() : in.hasAsDouble() ? in.getAsDouble() : Double.NaN;
    lines.add("exemplar " + labels + " " + value + " " + in.getTimeUnixNano());
  }

  private static void addId(String name, ByteString id, int length, List<String> labels) {
    if (id.size() == length && !id.equals(ByteString.copyFrom(new byte[length]))) {
      labels.add(computed(name, HexFormat.of().formatHex(id.toByteArray())));
    }
  }

  private static HistogramPoint histogram(long count, double sum) {
    HistogramPoint point = new HistogramPoint();
    point.count = unsigned(count);
    point.sum = sum;
    return point;
  }

  private static double unsigned(long bits) {
    return UnsignedLong.fromLongBits(bits).doubleValue();
  }

  private static String computed(String name, String value) {
    return Transcript.attribute(name, value, VERBATIM | COMPUTED);
  }

  private static List<String> attributes(List<KeyValue> pairs, int flags) {
    return pairs.stream()
        .map(
            pair ->
                Transcript.attribute(
                    pair.getKey(),
                    text(pair.getValue()),
                    flags | (pair.getValue().hasStringValue() ? 0 : NOT_A_STRING)))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private static String text(AnyValue value) {
    return switch (value.getValueCase()) {
      case STRING_VALUE -> value.getStringValue();
      case BOOL_VALUE -> String.valueOf(value.getBoolValue());
      case INT_VALUE -> String.valueOf(value.getIntValue());
      case DOUBLE_VALUE -> {
        ByteWriter out = new ByteWriter();
        new ScalarText().write(value.getDoubleValue(), out);
        yield new String(out.toArray(), UTF_8);
      }
      case BYTES_VALUE -> Base64.getEncoder().encodeToString(value.getBytesValue().toByteArray());
      case ARRAY_VALUE ->
          value.getArrayValue().getValuesList().stream()
              .map(GeneratedReading::json)
              .collect(Collectors.joining(",", "[", "]"));
      case KVLIST_VALUE -> {
        Map<String, String> members = new TreeMap<>();
        value
            .getKvlistValue()
            .getValuesList()
            .forEach(
                pair ->
                    members.put(
                        pair.getKey(), quoted(pair.getKey()) + ":" + json(pair.getValue())));
        yield "{" + String.join(",", members.values()) + "}";
      }
      default -> "";
    };
  }

  private static String json(AnyValue value) {
    String text = text(value);
    return value.hasStringValue() || value.hasBytesValue()
        ? quoted(text)
        : text.isEmpty() ? "null" : text;
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
