package dev.weir.client.export;

import static dev.weir.client.export.Flushes.distribution;
import static dev.weir.client.export.Flushes.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PrometheusExporterTest {
  private final PrometheusExporter exporter =
      PrometheusExporter.builder().namespace("shop").bucketBoundaries(0.1, 1).build();

  @Test
  void printsRunningTotalsAndEscapesText() throws IOException {
    Flush flush =
        Flushes.of(
            point("hits_total", "a\"\\\n", new Value.Count(2)),
            point("lag", "a", distribution(0.0625, 0.5, 8)),
            new Point(
                List.of(), "5.depth", "One\\\n\"two\"", Map.of("1st", "a"), new Value.Level(1e-7)));
    exporter.export(flush);
    exporter.export(flush);

    assertThat(exporter.text())
        .isEqualTo(
            """
            # HELP shop_5_depth One\\\\\\n"two"
            # TYPE shop_5_depth gauge
            shop_5_depth{key_1st="a"} 0.0000001
            # HELP shop_http_hits_total shop_http_hits_total
            # TYPE shop_http_hits_total counter
            shop_http_hits_total{k="a\\"\\\\\\n"} 4
            # HELP shop_http_lag shop_http_lag
            # TYPE shop_http_lag histogram
            shop_http_lag_bucket{k="a",le="0.1"} 2
            shop_http_lag_bucket{k="a",le="1"} 4
            shop_http_lag_bucket{k="a",le="+Inf"} 6
            shop_http_lag_sum{k="a"} 17.125
            shop_http_lag_count{k="a"} 6
            """);
  }

  @Test
  void spellsLabelsAsWeirDoes() throws IOException {
    for (String tag : List.of("a__b", "a.-b", "aößb")) {
      exporter.export(
          Flushes.of(new Point(List.of(), "n", "", Map.of(tag, "v"), new Value.Level(1))));

      assertThat(exporter.text()).endsWith("shop_n{a__b=\"v\"} 1\n");
    }
  }

  @Test
  void forgetsWhatTheClientLetGo() throws IOException {
    exporter.export(Flushes.of(point("hits", "a", new Value.Count(2))));
    exporter.export(Flushes.of());

    assertThat(exporter.text()).isEmpty();
  }

  @Test
  void secondMetricOfOneNameIsLeftOutAndReported() {
    Flush flush =
        Flushes.of(point("a.b", "x", new Value.Level(1)), point("a_b", "x", new Value.Level(2)));

    assertThatIOException()
        .isThrownBy(() -> exporter.export(flush))
        .withMessageContaining("shop_http_a_b");
    assertThat(exporter.text()).endsWith("gauge\nshop_http_a_b{k=\"x\"} 1\n");
  }
}
