package dev.weir.router.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.ring.Ring;
import dev.weir.router.route.RouteRig;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.ArrayValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.Exemplar;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoutingAllocationTest {
  private static final int SENDERS = 10;
  private static final int POINTS_PER_SENDER = 200;
  // Enough to fill every cache several times over, and for sketches and buffers to reach their
  // size.
  private static final int WARM_REQUESTS = 175;
  private static final int MEASURED_REQUESTS = 25;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "rules: [{match: 'id:*1', by: [id, os]}, {match: 'id:*2', action: drop}, {action: raw}, {aggregate: [sum, count]}]",
        "{otlp: {scope_labels: true, target_info: true}, external_labels: {dc: eu}}",
        "relabel_configs: [{source_labels: [id], target_label: copy}, {regex: 'o(.*)', action: labelmap}]",
      })
  void seriesNeverSeenBeforeAllocateNothing(String config) {
    var rig = new RouteRig(config);
    var decoder = new OtlpDecoder(rig.routing);
    var ring = new Ring(List.of("a:1", "b:1", "c:1"));
    byte[][] requests =
        IntStream.range(0, WARM_REQUESTS + MEASURED_REQUESTS)
            .mapToObj(RoutingAllocationTest::request)
            .toArray(byte[][]::new);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = 0;

    for (int i = 0; i < requests.length; i++) {
      before = i == WARM_REQUESTS ? threads.getCurrentThreadAllocatedBytes() : before;
      decoder.decode(requests[i], 0, requests[i].length, Bytes.EMPTY, ring, rig.writer);
    }

    long allocated = threads.getCurrentThreadAllocatedBytes() - before;
    assertThat(allocated / (MEASURED_REQUESTS * SENDERS * POINTS_PER_SENDER))
        .as("bytes for each point")
        .isZero();
    assertThat(rig.writer.samples()).isGreaterThanOrEqualTo(SENDERS * POINTS_PER_SENDER);
  }

  private static byte[] request(int number) {
    var request = ExportMetricsServiceRequest.newBuilder();
    for (int sender = (100 + number) * SENDERS; sender < (101 + number) * SENDERS; sender++) {
      var resource = request.addResourceMetricsBuilder();
      resource
          .getResourceBuilder()
          .addAttributes(attribute("service.name", text("shop")))
          .addAttributes(attribute("service.instance.id", text("pod-" + sender)))
          .addAttributes(attribute("os", text("linux")))
          .addAttributes(
              attribute(
                  "args",
                  AnyValue.newBuilder()
                      .setArrayValue(ArrayValue.newBuilder().addValues(text("-v")))));
      addMetrics(resource.addScopeMetricsBuilder(), sender * POINTS_PER_SENDER);
    }
    return request.build().toByteArray();
  }

  private static void addMetrics(ScopeMetrics.Builder scope, int firstId) {
    var sum =
        scope
            .addMetricsBuilder()
            .setName("hits")
            .getSumBuilder()
            .setIsMonotonic(true)
            .setAggregationTemporalityValue(1);
    var histogram =
        scope
            .addMetricsBuilder()
            .setName("lag")
            .setUnit("s")
            .getHistogramBuilder()
            .setAggregationTemporalityValue(2);
    for (int id = firstId; id < firstId + POINTS_PER_SENDER; id += 2) {
      sum.addDataPointsBuilder()
          .setTimeUnixNano(9)
          .setAsInt(1)
          .addAttributes(attribute("id", AnyValue.newBuilder().setIntValue(id)))
          .addAttributes(attribute("a.b", AnyValue.newBuilder().setDoubleValue(0.25)))
          .addAttributes(attribute("a_b", text("collides")));
      histogram
          .addDataPointsBuilder()
          .setTimeUnixNano(9)
          .addExplicitBounds(1)
          .addAllBucketCounts(List.of(1L, 2L))
          .addExemplars(
              Exemplar.newBuilder()
                  .setAsInt(1)
                  .addFilteredAttributes(attribute("user", text("u" + id))))
          .addAttributes(attribute("id", text(String.valueOf(id + 1))))
          .addAttributes(attribute("job", text("overridden")));
    }
  }

  private static AnyValue.Builder text(String value) {
    return AnyValue.newBuilder().setStringValue(value);
  }

  private static KeyValue attribute(String key, AnyValue.Builder value) {
    return KeyValue.newBuilder().setKey(key).setValue(value).build();
  }
}
