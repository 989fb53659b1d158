package dev.weir.loadtest.traffic;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import java.util.List;
import org.junit.jupiter.api.Test;

class CollectorEncodingTest {
  private final Fleet fleet =
      new Fleet(
          Shape.standard(Points.COUNTER, 1000, 1000, false),
          Protocol.OTLP_GRPC,
          0,
          Fleet.FirstReport.ONE);

  @Test
  void fieldsComeInReverse() {
    assertThat(new String(fleet.request(0, 1), ISO_8859_1))
        .contains("\u0012\u0006\n\u0004POST\n\u0006method")
        .containsSubsequence("status", Points.COUNTER.metricName(0), "loadtest", "service.name");
  }

  @Test
  void eachSeriesKeepsAStartOfItsOwn() throws Exception {
    List<Long> starts = starts();

    assertThat(starts).hasSize(50).doesNotHaveDuplicates().isEqualTo(starts());
  }

  private List<Long> starts() throws Exception {
    return ExportMetricsServiceRequest.parseFrom(fleet.request(0, 1))
        .getResourceMetrics(0)
        .getScopeMetrics(0)
        .getMetrics(0)
        .getSum()
        .getDataPointsList()
        .stream()
        .map(NumberDataPoint::getStartTimeUnixNano)
        .toList();
  }
}
