package dev.weir.router.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.ByteWriter;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TranslationTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          http.server.request.duration | s          | NONE  | http_server_request_duration_seconds
          a.b                          | By         | TOTAL | a_b_bytes_total
          bytes.sent                   | By         | TOTAL | bytes_sent_total
          total.orders_total           | ''         | TOTAL | orders_total
          requests                     | {request}  | TOTAL | requests_total
          requests                     | 1          | TOTAL | requests_total
          cpu.utilization              | 1          | RATIO | cpu_utilization_ratio
          ratio.hit                    | 1          | RATIO | hit_ratio
          queue.depth                  | 1          | NONE  | queue_depth
          disk.used                    | %          | RATIO | disk_used_percent
          speed                        | m/s        | RATIO | speed_meters_per_second
          rate                         | {packet}/m | RATIO | rate_per_minute
          rate                         | 1/h        | RATIO | rate_per_hour
          weight                       | st. lb     | NONE  | weight_st_lb
          _a__b-c:d_                   | ''         | NONE  | a_b_c:d
          5xx                          | ''         | TOTAL | _5xx_total
          ...                          | s          | TOTAL | ''
          """)
  void namesAreThoseThatPrometheusGives(
      String name, String unit, PrometheusNames.Ending ending, String expected) {
    assertThat(PrometheusNames.name(name, unit, ending)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "-0.0, -0",
    "1, 1",
    "-2.5, -2.5",
    "100, 100",
    "0.001, 0.001",
    "1e7, 10000000",
    "0.000001, 0.000001",
    "1.5e-7, 1.5e-7",
    "1e20, 100000000000000000000",
    "1.25e21, 1.25e+21",
    "NaN, NaN",
    "-Infinity, -Infinity"
  })
  void doubleIsSpeltAsTheCollectorSpellsIt(double value, String expected) {
    assertThat(spell(value)).isEqualTo(expected);
  }

  @Property(tries = 2000, seed = "1")
  void speltDoubleReadsBackTheSame(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9e3779b97f4a7c15L);

    assertThat(Double.valueOf(spell(value))).isEqualTo(Double.valueOf(value));
  }

  private static String spell(double value) {
    ByteWriter out = new ByteWriter();
    new ScalarText().write(value, out);
    return new String(out.toArray(), UTF_8);
  }
}
