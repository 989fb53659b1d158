package dev.weir.loadtest.traffic;

import static io.opentelemetry.proto.metrics.v1.AggregationTemporality.AGGREGATION_TEMPORALITY_CUMULATIVE;
import static io.opentelemetry.proto.metrics.v1.AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA;

import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.ExponentialHistogram;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.Sum;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** A pod's report in OTLP. */
final class OtlpReport {
  private static final int SCALE = 3;
  private static final double MEAN_OBSERVATION = 2.5;

  private OtlpReport() {}

  /** With no more than Weir needs, and fields in the usual order. */
  static byte[] encode(Shape shape, int count) {
    return report(shape, shape.attributeSets(), Template.BORN_NANOS, count).build().toByteArray();
  }

  /** As the Java SDK makes it and a Collector passes it on. */
  static byte[] encodeAsCollector(Shape shape, int count) {
    List<Map<String, String>> sets = new ArrayList<>();
    shape.attributeSets().forEach(attributes -> sets.add(new TreeMap<>(attributes)));
    // The SDK's points come in the order of a hash table, which is the same in every pod.
    Collections.shuffle(sets, new Random(1));
    var request = report(shape, sets, Template.FIRST_USED_NANOS, count);
    var resource = request.getResourceMetricsBuilder(0);
    resource
        .getResourceBuilder()
        .clearAttributes()
        .addAttributes(attribute("service.instance.id", Template.POD_NAME))
        .addAttributes(attribute("service.name", Template.SERVICE_NAME))
        .addAttributes(attribute("telemetry.sdk.language", "java"))
        .addAttributes(attribute("telemetry.sdk.name", "opentelemetry"))
        .addAttributes(attribute("telemetry.sdk.version", "1.68.0"));
    resource.getScopeMetricsBuilder(0).getScopeBuilder().setName("dev.weir.loadtest");
    return CollectorEncoding.of(request.build()).toByteArray();
  }

  private static ExportMetricsServiceRequest.Builder report(
      Shape shape, List<Map<String, String>> attributeSets, long startNanos, int count) {
    var request = ExportMetricsServiceRequest.newBuilder();
    var resource = request.addResourceMetricsBuilder();
    resource
        .getResourceBuilder()
        .addAttributes(attribute("service.name", Template.SERVICE_NAME))
        .addAttributes(attribute("service.instance.id", Template.POD_NAME));
    var scope = resource.addScopeMetricsBuilder();
    List<List<KeyValue>> sets = attributeSets.stream().map(OtlpReport::attributes).toList();
    for (int i = 0; i < shape.metrics().size(); i++) {
      Points points = shape.metrics().get(i);
      Metric.Builder metric = Metric.newBuilder().setName(points.metricName(i));
      scope.addMetrics(
          switch (points) {
            case COUNTER ->
                metric.setSum(
                    sum(sets, startNanos, count)
                        .setAggregationTemporality(AGGREGATION_TEMPORALITY_CUMULATIVE));
            case DELTA ->
                metric.setSum(
                    sum(sets, Template.PREVIOUS_NANOS, Math.min(count, 1))
                        .setAggregationTemporality(AGGREGATION_TEMPORALITY_DELTA));
            case HISTOGRAM -> metric.setExponentialHistogram(histogram(sets, startNanos, count));
          });
    }
    return request;
  }

  private static Sum.Builder sum(List<List<KeyValue>> sets, long startNanos, long value) {
    Sum.Builder sum = Sum.newBuilder().setIsMonotonic(true);
    for (List<KeyValue> attributes : sets) {
      sum.addDataPointsBuilder()
          .addAllAttributes(attributes)
          .setStartTimeUnixNano(startNanos)
          .setTimeUnixNano(Template.NOW_NANOS)
          .setAsInt(value);
    }
    return sum;
  }

  private static ExponentialHistogram.Builder histogram(
      List<List<KeyValue>> sets, long startNanos, long perBucket) {
    var histogram =
        ExponentialHistogram.newBuilder()
            .setAggregationTemporality(AGGREGATION_TEMPORALITY_CUMULATIVE);
    for (List<KeyValue> attributes : sets) {
      histogram
          .addDataPointsBuilder()
          .addAllAttributes(attributes)
          .setStartTimeUnixNano(startNanos)
          .setTimeUnixNano(Template.NOW_NANOS)
          .setScale(SCALE)
          .setCount(perBucket * Points.BUCKETS)
          .setSum(MEAN_OBSERVATION * (double) (perBucket * Points.BUCKETS))
          .getPositiveBuilder()
          .addAllBucketCounts(Collections.nCopies(Points.BUCKETS, perBucket));
    }
    return histogram;
  }

  private static List<KeyValue> attributes(Map<String, String> pairs) {
    return pairs.entrySet().stream()
        .map(pair -> attribute(pair.getKey(), pair.getValue()))
        .toList();
  }

  private static KeyValue attribute(String key, String value) {
    return KeyValue.newBuilder()
        .setKey(key)
        .setValue(AnyValue.newBuilder().setStringValue(value))
        .build();
  }
}
