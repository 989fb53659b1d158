package dev.weir.router.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.SampleType;
import dev.weir.router.route.Receipt;
import dev.weir.router.route.RouteRig;
import dev.weir.router.route.Written;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests are in protobuf's text format, with {@code @key=text} short for a string attribute. */
class OtlpDecoderTest {
  private static final String POINT = "data_points {time_unix_nano: 9 as_int: 1}";
  private static final String GAUGE = "metrics {name: 'g' gauge {" + POINT + "}}";

  private final RouteRig rig = new RouteRig("");
  private final OtlpDecoder decoder = new OtlpDecoder(rig.routing);
  private Receipt receipt;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gauge                 | ''                                           | as_double: 1.5         | GAUGE                  | m 1.5
          sum                   | aggregation_temporality: 2 is_monotonic: true | as_int: 3             | CUMULATIVE_COUNTER     | m_total 3
          sum                   | aggregation_temporality: 1 is_monotonic: true | as_int: 3             | DELTA_COUNTER          | m_total 3
          sum                   | aggregation_temporality: 2                   | as_int: -3             | GAUGE                  | m -3
          sum                   | aggregation_temporality: 1                   | as_int: -3             | DELTA_GAUGE            | m -3
          sum                   | aggregation_temporality: 2                   | flags: 1               | GAUGE                  | m stale
          histogram             | aggregation_temporality: 2                   | flags: 1               | CUMULATIVE_HISTOGRAM   | m stale
          histogram             | aggregation_temporality: 1                   | count: 3 explicit_bounds: 1 bucket_counts: [1, 2] | DELTA_HISTOGRAM | m count=3 sum=NaN [1][1,2]
          exponential_histogram | aggregation_temporality: 2                   | count: 3 sum: 4 scale: 2 zero_count: 1 positive {offset: -1 bucket_counts: 2} | CUMULATIVE_EXPONENTIAL | m count=3 sum=4 [][2] scale=2@-1 negative=[]@0 zero=1@0
          summary               | ''                                           | count: 2 sum: 5 quantile_values {quantile: 1 value: 4} | SUMMARY | m count=2 sum=5 [][]
          """)
  void everyKindOfPointIsRouted(
      String shape, String settings, String point, SampleType type, String written) {
    Written.Sample sample =
        send(
                "",
                "metrics {name: 'm' %s {%s data_points {time_unix_nano: 9 %s}}}"
                    .formatted(shape, settings, point))
            .only();

    assertThat(sample).hasToString(written);
    assertThat(sample.recipe().type()).isEqualTo(type);
    assertThat(rig.writer.requestId() != 0).isEqualTo(type.isDelta());
  }

  @Test
  void helpUnitAndTimesTravelWithTheSample() {
    Written.Sample sample =
        send(
                "",
                "metrics {name: 'a.b' description: 'Sent.' unit: 'By' sum {aggregation_temporality: 2"
                    + " is_monotonic: true data_points {start_time_unix_nano: 4 time_unix_nano: 9 as_int: 1}}}")
            .only();

    assertThat(sample)
        .extracting("output", "help", "unit", "startNanos", "timeNanos")
        .containsExactly("a_b_bytes_total", "Sent.", "bytes", 4L, 9L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # otlp                                | resource                                     | outputs
          ''                                    | @service.name=a @k8s.pod.name=p              | g{job=a}
          ''                                    | @service.name=a @service.namespace=n @service.instance.id=i | g{instance=i,job=n/a}
          ''                                    | @service.namespace=n                         | g
          promote_resource_attributes: [k8s.pod.name] | @k8s.pod.name=p @os=linux              | g{k8s_pod_name=p}
          scope_labels: true                    | @service.name=a                              | g{job=a,otel_scope_k_k=v,otel_scope_name=lib,otel_scope_version=2}
          target_info: true                     | @service.name=a @os.type=linux               | g{job=a} target_info{job=a,os_type=linux}
          target_info: true                     | @service.name=a                              | g{job=a}
          target_info: true                     | @os.type=linux                               | g
          'target_info: true, scope_labels: true' | @service.name=a @os=linux                  | g{job=a,otel_scope_k_k=v,otel_scope_name=lib,otel_scope_version=2} target_info{job=a,os=linux}
          """)
  void resourceAndScopeGiveLabels(String otlp, String resource, String outputs) {
    rig.reload("{drop_labels: [], otlp: {" + otlp + "}}");

    Written written = send(resource, "scope {name: 'lib' version: '2' @k.k=v } " + GAUGE);

    // The reload also ends the gauge's former rollup, where that differs.
    assertThat(
            written.samples().stream()
                .filter(sample -> !sample.value().equals("stale"))
                .map(Written.Sample::output))
        .containsExactly(outputs.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          int_value: -200                                                        | -200
          bool_value: true                                                       | true
          double_value: 0.5                                                      | 0.5
          bytes_value: 'hi'                                                      | aGk=
          array_value {values {string_value: 'a'} values {int_value: 1} values {}} | [\\a\\,1,null]
          kvlist_value {values {key: 'b' value {int_value: 1}} values {key: 'a' value {bool_value: false}}} | {\\a\\:false,\\b\\:1}
          """)
  void valueThatIsNoStringBecomesOne(String value, String text) {
    assertThat(send("", gauge("attributes {key: 'k' value {" + value + "}}")).outputs())
        .containsExactly("g{k=" + text + "}");
  }

  @Test
  void seriesThatTranslateAlikeStayApart() {
    Written written =
        send(
            "",
            gauge("@k=1 ")
                + gauge("attributes {key: 'k' value {int_value: 1}}")
                + gauge("@k=1 ").replace("'g'", "'g.'")
                + "} scope_metrics {scope {name: 'other'} "
                + gauge("@k=1 "));

    assertThat(written.outputs()).hasSize(4).containsOnly("g{k=1}");
    assertThat(written.samples()).extracting(Written.Sample::series).doesNotHaveDuplicates();
  }

  @Test
  void exemplarFollowsTheSampleOfEachOutput() {
    rig.reload("rules: [{action: raw}]");
    String exemplar =
        "exemplars {as_double: 2 span_id: 'AAAAAAAB' filtered_attributes {key: 'u.v' value {string_value: '%s'}}}";

    assertThat(send("", gauge(exemplar.formatted("w"))).lines())
        .containsExactly(
            "g:raw 1", "g:raw # {span_id=4141414141414142,u_v=w} 2 at 9",
            "g 1", "g # {span_id=4141414141414142,u_v=w} 2 at 9");
    assertThat(send("", gauge(exemplar.formatted("w".repeat(120))) + GAUGE).lines())
        .endsWith("g # {span_id=4141414141414142} 2 at 9", "g:raw 1", "g 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          name: 'm' gauge {data_points {as_int: 1 @a=b }}                     | m{a="b"}: the point breaks its protocol's rules (it has no time_unix_nano)
          name: 'm' gauge {data_points {time_unix_nano: 9}}                   | it has no value
          name: 'm' sum {data_points {time_unix_nano: 9 as_int: 1}}           | aggregation_temporality
          gauge {data_points {time_unix_nano: 9 as_int: 1}}                   | has no name
          name: 'm' exponential_histogram {aggregation_temporality: 1 data_points {time_unix_nano: 9 scale: -5}} | its scale must be -4 or more
          """)
  void badPointIsRejectedAndTheRestAccepted(String metric, String message) {
    assertThat(send("", "metrics {" + metric + "}" + GAUGE).lines()).containsExactly("g 1");
    assertThat(receipt.rejectedPoints()).isEqualTo(1);
    assertThat(receipt.message()).contains(message);
  }

  @Test
  void requestWithDeltasIsKnownByItsTenantAndBytes() {
    byte[] request =
        encode("", "metrics {name: 'm' sum {aggregation_temporality: 1 " + POINT + "}}");
    byte[] other = encode("", "metrics {name: 'n' sum {aggregation_temporality: 1 " + POINT + "}}");

    assertThat(idOf(request, "red"))
        .isEqualTo(idOf(request, "red"))
        .isNotIn(idOf(request, "blue"), idOf(other, "red"));
  }

  @Test
  void cutRequestSaysWhereAndCountsNothing() {
    byte[] bad = encode("", "metrics {name: 'm' gauge {data_points {}}}");
    byte[] request = Arrays.copyOf(bad, bad.length + 3);
    System.arraycopy(new byte[] {0x0a, 90, 1}, 0, request, bad.length, 3);

    assertThatThrownBy(() -> decode(request, ""))
        .isInstanceOf(MalformedException.class)
        .hasMessage("request: length 90 at byte %d, only 1 left", bad.length + 2);
    assertThat(send("", GAUGE).lines()).containsExactly("g 1");
    assertThat(rig.dropped()).isEmpty();
  }

  @Test
  void valueNestedTooDeepIsRefused() {
    String value = "array_value {values {".repeat(40) + "}}".repeat(40);

    assertThatThrownBy(() -> send("", gauge("attributes {key: 'k' value {" + value + "}}")))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("nested more than 64 messages deep at byte");
  }

  @Test
  void groupsNestedTooDeepAreRefused() {
    byte[] request = new byte[100_000];
    Arrays.fill(request, (byte) (9 << 3 | 3));

    assertThatThrownBy(() -> decode(request, ""))
        .hasMessage("request: groups nested more than 64 deep at byte 64");
  }

  private long idOf(byte[] request, String tenant) {
    decode(request, tenant);
    return rig.writer.requestId();
  }

  private static String gauge(String pointFields) {
    return GAUGE.replace("as_int: 1", "as_int: 1 " + pointFields);
  }

  private Written send(String resource, String scopeMetrics) {
    decode(encode(resource, scopeMetrics), "");
    return Written.read(rig.writer);
  }

  private void decode(byte[] request, String tenant) {
    receipt =
        decoder.decode(request, 0, request.length, tenant.getBytes(UTF_8), rig.ring, rig.writer);
  }

  private static byte[] encode(String resource, String scopeMetrics) {
    String text =
        "resource_metrics {resource {%s } scope_metrics {%s}}"
            .formatted(resource, scopeMetrics)
            .replaceAll("@(\\S+)=(\\S+)", "attributes {key: '$1' value {string_value: '$2'}}");
    try {
      return TextFormat.parse(text, ExportMetricsServiceRequest.class).toByteArray();
    } catch (TextFormat.ParseException e) {
      throw new IllegalArgumentException(text, e);
    }
  }
}
