package dev.weir.loadtest.traffic;

import static io.opentelemetry.proto.metrics.v1.AggregationTemporality.AGGREGATION_TEMPORALITY_CUMULATIVE;
import static io.opentelemetry.proto.metrics.v1.AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA;

import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.ExponentialHistogram;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.Sum;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** A pod's report in OTLP. */
final class OtlpReport {
  private static final int SCALE = 3;
  private static final double MEAN_OBSERVATION = 2.5;

  private OtlpReport() {}

  static byte[] encode(Shape shape, int count) {
    var request = ExportMetricsServiceRequest.newBuilder();
    var resource = request.addResourceMetricsBuilder();
    resource
        .getResourceBuilder()
        .addAttributes(attribute("service.name", Template.SERVICE_NAME))
        .addAttributes(attribute("service.instance.id", Template.POD_NAME));
    var scope = resource.addScopeMetricsBuilder();
    List<List<KeyValue>> sets = shape.attributeSets().stream().map(OtlpReport::attributes).toList();
    for (int i = 0; i < shape.metrics().size(); i++) {
      Points points = shape.metrics().get(i);
      Metric.Builder metric = Metric.newBuilder().setName(points.metricName(i));
      scope.addMetrics(
          switch (points) {
            case COUNTER ->
                metric.setSum(
                    sum(sets, Template.BORN_NANOS, count)
                        .setAggregationTemporality(AGGREGATION_TEMPORALITY_CUMULATIVE));
            case DELTA ->
                metric.setSum(
                    sum(sets, Template.PREVIOUS_NANOS, Math.min(count, 1))
                        .setAggregationTemporality(AGGREGATION_TEMPORALITY_DELTA));
            case HISTOGRAM -> metric.setExponentialHistogram(histogram(sets, count));
          });
    }
    return request.build().toByteArray();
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

  private static ExponentialHistogram.Builder histogram(List<List<KeyValue>> sets, long perBucket) {
    var histogram =
        ExponentialHistogram.newBuilder()
            .setAggregationTemporality(AGGREGATION_TEMPORALITY_CUMULATIVE);
    for (List<KeyValue> attributes : sets) {
      histogram
          .addDataPointsBuilder()
          .addAllAttributes(attributes)
          .setStartTimeUnixNano(Template.BORN_NANOS)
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
