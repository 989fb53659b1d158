package dev.weir.loadtest.traffic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.loadtest.sink.Ledger;
import dev.weir.loadtest.traffic.Fleet.FirstReport;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds the totals that a fleet claims to what the generated decoders find in its bytes. */
class FleetTest {
  private static final int PODS = 10;
  private static final int ROUNDS = 6;
  private static final double CHURN = 0.2;
  private static final int PODS_EVER = PODS + (ROUNDS - 1) * 2;
  private static final Shape COUNTERS = new Shape(List.of(Points.COUNTER), PODS, 2, true);

  @Test
  void bucketCountsAreNeverTakenForBlanks() throws IOException {
    var shape = new Shape(List.of(Points.HISTOGRAM), 1, 1, false);
    for (int count = 0; count < 256; count++) {
      var template = new Template(OtlpReport.encode(shape, count));
      byte[] request = new byte[template.length()];
      template.fill(new Pod(1, 1, count, 1, 2, 3), request, 0);

      Metric metric =
          ExportMetricsServiceRequest.parseFrom(request)
              .getResourceMetrics(0)
              .getScopeMetrics(0)
              .getMetrics(0);
      assertThat(
              metric.getExponentialHistogram().getDataPoints(0).getPositive().getBucketCountsList())
          .containsOnly((long) count);
    }
  }

  @ParameterizedTest
  @EnumSource
  void otlpPointsAddUpToTheTotalsThroughChurn(FirstReport first) throws IOException {
    var shape = new Shape(List.of(Points.values()), PODS, 2, false);
    var fleet = new Fleet(shape, Protocol.OTLP_HTTP, CHURN, first);
    Map<Object, Long> counters = new HashMap<>();
    Map<Object, Long> histograms = new HashMap<>();
    long deltas = 0;

    for (ResourceMetrics pod : otlpReports(fleet)) {
      List<Metric> metrics = pod.getScopeMetrics(0).getMetricsList();
      for (NumberDataPoint point : metrics.get(0).getSum().getDataPointsList()) {
        counters.put(List.of(pod.getResource(), point.getAttributesList()), point.getAsInt());
      }
      for (NumberDataPoint point : metrics.get(1).getSum().getDataPointsList()) {
        deltas += point.getAsInt();
      }
      for (var point : metrics.get(2).getExponentialHistogram().getDataPointsList()) {
        assertThat(sum(point.getPositive().getBucketCountsList())).isEqualTo(point.getCount());
        histograms.put(List.of(pod.getResource(), point.getAttributesList()), point.getCount());
      }
    }

    assertThat(counters).hasSize(PODS_EVER * Shape.SERIES_PER_METRIC);
    assertThat(sum(counters.values())).isPositive().isEqualTo(fleet.total(Points.COUNTER));
    assertThat(deltas).isEqualTo(fleet.total(Points.DELTA));
    assertThat(sum(histograms.values())).isEqualTo(fleet.total(Points.HISTOGRAM));
  }

  @Test
  void eachDeltaStartsWhereTheOneBeforeEnded() throws IOException {
    var shape = new Shape(List.of(Points.DELTA), 1, 1, false);
    long endNanos = 0;

    for (ResourceMetrics pod :
        otlpReports(new Fleet(shape, Protocol.OTLP_GRPC, 0, FirstReport.ONE))) {
      NumberDataPoint point = pod.getScopeMetrics(0).getMetrics(0).getSum().getDataPoints(49);
      assertThat(endNanos).isIn(0L, point.getStartTimeUnixNano());
      assertThat(point.getTimeUnixNano()).isGreaterThan(point.getStartTimeUnixNano());
      endNanos = point.getTimeUnixNano();
    }

    assertThat(endNanos / 1_000_000).isLessThanOrEqualTo(System.currentTimeMillis() + 2 * ROUNDS);
  }

  @Test
  void remoteWriteIsWhatAStoreAcceptsAndAddsUpToTheTotal() throws IOException {
    var fleet = new Fleet(COUNTERS, Protocol.REMOTE_WRITE, CHURN, FirstReport.ZERO);
    var store = new Ledger(ROUNDS, true);

    for (byte[] request : requests(fleet)) {
      store.append(WriteRequest.parseFrom(request));
    }

    assertThat(store.faults()).isEmpty();
    assertThat(store.seriesCount(name -> true)).isEqualTo(PODS_EVER * Shape.SERIES_PER_METRIC);
    assertThat(store.increase("work_0_total")).isPositive().isEqualTo(fleet.total(Points.COUNTER));
  }

  @Test
  void remoteWriteIsDealtOutToFourShards() throws IOException {
    var shape = Shape.standard(Points.COUNTER, 8000, 1000, false);
    byte[] whole = new Fleet(shape, Protocol.REMOTE_WRITE, 0, FirstReport.ONE).request(0, 8);
    List<WriteRequest> sent = new ArrayList<>();

    new ShardingSender(request -> sent.add(WriteRequest.parseFrom(request))).send(whole);

    var series = WriteRequest.parseFrom(whole).getTimeseriesList();
    assertThat(sent)
        .extracting(WriteRequest::getTimeseriesCount)
        .containsExactly(2000, 2000, 2000, 2000);
    for (int i = 0; i < series.size(); i++) {
      assertThat(sent.get(i % 4).getTimeseries(i / 4)).isEqualTo(series.get(i));
    }
    assertThat(series.get(0).getLabelsCount()).isEqualTo(11);
  }

  @Test
  void statsdLinesAddUpToTheTotal() {
    var fleet = new Fleet(COUNTERS, Protocol.STATSD, CHURN, FirstReport.ZERO);

    List<String> lines =
        requests(fleet).stream().flatMap(request -> new String(request, UTF_8).lines()).toList();

    assertThat(lines.get(0))
        .isEqualTo(
            "work_0_total:0|c|#job:service-000000,route:/api/v1/items/0,method:GET,status:200,"
                + "pod:shop-7d9f8c-000000000");
    assertThat(lines.stream().filter(line -> line.contains(":1|c|")).count())
        .isPositive()
        .isEqualTo(fleet.total(Points.COUNTER));
  }

  private static List<ResourceMetrics> otlpReports(Fleet fleet) throws IOException {
    List<ResourceMetrics> reports = new ArrayList<>();
    for (byte[] request : requests(fleet)) {
      reports.addAll(ExportMetricsServiceRequest.parseFrom(request).getResourceMetricsList());
    }
    return reports;
  }

  private static List<byte[]> requests(Fleet fleet) {
    List<byte[]> requests = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      requests.add(fleet.request(0, fleet.shape().pods()));
      fleet.endRound();
    }
    return requests;
  }

  private static long sum(Collection<Long> values) {
    return values.stream().mapToLong(Long::longValue).sum();
  }
}
