package dev.weir.client.export;

import dev.weir.client.internal.PrometheusNames;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Writes a flush as {@code ExportMetricsServiceRequest}s of deltas. Numbers are OTLP's fields. */
final class OtlpEncoder {
  private static final int REQUEST_BYTES = 1 << 20;
  private static final int DELTA = 1;

  private final String namespace;
  private final ProtoMessage resource = new ProtoMessage();

  OtlpEncoder(String namespace, Map<String, String> resourceAttributes) {
    this.namespace = namespace;
    resourceAttributes.forEach((key, value) -> resource.message(1, attribute(key, value)));
  }

  /** Returns requests of about a megabyte at most, and none if there is nothing to tell. */
  List<byte[]> encode(Flush flush) {
    List<Point> points = flush.points().stream().filter(point -> !point.value().isEmpty()).toList();
    var requests = new ArrayList<byte[]>();
    int next = 0;
    while (next < points.size()) {
      var scope = new ProtoMessage().message(1, new ProtoMessage().string(1, "dev.weir.client"));
      while (next < points.size() && scope.size() < REQUEST_BYTES) {
        Point first = points.get(next);
        var data = new ProtoMessage();
        do {
          data.message(1, dataPoint(flush, points.get(next++)));
        } while (next < points.size()
            && first.isOfSameMetric(points.get(next))
            && scope.size() + data.size() < REQUEST_BYTES);
        scope.message(2, metric(first, data));
      }
      var resourceMetrics = new ProtoMessage().message(1, resource).message(2, scope);
      requests.add(new ProtoMessage().message(1, resourceMetrics).bytes());
    }
    return requests;
  }

  private ProtoMessage metric(Point point, ProtoMessage data) {
    var metric =
        new ProtoMessage().string(1, point.dottedName(namespace)).string(2, point.description());
    if (point.value() instanceof Value.Count) {
      int monotonic = 1;
      return metric.message(7, data.varint(2, DELTA).varint(3, monotonic));
    }
    return point.value() instanceof Value.Level
        ? metric.message(5, data)
        : metric.message(10, data.varint(2, DELTA));
  }

  private static ProtoMessage dataPoint(Flush flush, Point point) {
    var out = new ProtoMessage();
    if (!(point.value() instanceof Value.Level)) {
      out.fixed64(2, nanos(flush.start()));
    }
    out.fixed64(3, nanos(flush.end()));
    if (point.value() instanceof Value.Count count) {
      return withTags(out.fixed64(6, count.increase()), 7, point);
    }
    if (point.value() instanceof Value.Level level) {
      return withTags(out.float64(4, level.value()), 7, point);
    }
    var histogram = (Distribution) point.value();
    return withTags(out, 1, point)
        .fixed64(4, histogram.count())
        .float64(5, histogram.sum())
        .sint32(6, histogram.scale())
        .fixed64(7, histogram.zeroCount())
        .message(8, buckets(histogram.positive()))
        .message(9, buckets(histogram.negative()))
        .float64(12, histogram.min())
        .float64(13, histogram.max());
  }

  private static ProtoMessage buckets(Buckets buckets) {
    if (buckets.length() == 0) {
      return new ProtoMessage();
    }
    var counts = new ProtoMessage();
    for (int place = 0; place < buckets.length(); place++) {
      counts.raw(buckets.count(place));
    }
    return new ProtoMessage().sint32(1, buckets.offset()).message(2, counts);
  }

  private static ProtoMessage withTags(ProtoMessage out, int field, Point point) {
    for (Map.Entry<String, String> tag : point.tags().entrySet()) {
      String key = PrometheusNames.besideResource(tag.getKey());
      out.message(field, attribute(key, tag.getValue()));
    }
    return out;
  }

  private static ProtoMessage attribute(String key, String value) {
    return new ProtoMessage().string(1, key).message(2, new ProtoMessage().string(1, value));
  }

  private static long nanos(Instant time) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, time);
  }
}
