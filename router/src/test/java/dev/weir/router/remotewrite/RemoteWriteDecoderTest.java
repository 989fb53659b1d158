package dev.weir.router.remotewrite;

import static dev.weir.router.remotewrite.Version.V1;
import static dev.weir.router.remotewrite.Version.V2;
import static dev.weir.router.remotewrite.WriteRig.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.UnknownFieldSet;
import dev.weir.common.Allocation;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Source;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.proto.remotewrite.v2.Request;
import dev.weir.router.route.RequestTooLargeException;
import dev.weir.router.route.Written;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RemoteWriteDecoderTest {
  private static final double STALE = Double.longBitsToDouble(0x7ff0000000000002L);

  private final WriteRig rig = new WriteRig("");

  @ParameterizedTest
  @EnumSource
  void seriesLoseTheirInstanceAndKeepTheirSamplesInOrder(Version version) {
    String longValue = "x".repeat(300);
    Written written =
        rig.send(
            version,
            "a_total{instance=1,job=db,z=1}" + sample(1) + sample(2),
            "a_total{z=1,job=db,instance=2}" + sample(3),
            "b{empty=,k=" + longValue + "}" + sample(4));

    assertThat(written.lines())
        .containsExactly(
            "a_total{job=db,z=1} 1",
            "a_total{job=db,z=1} 2",
            "a_total{job=db,z=1} 3",
            "b{k=" + longValue + "} 4");
    assertThat(written.samples().stream().map(Written.Sample::series).distinct()).hasSize(3);
    assertThat(written.samples().get(0).timeNanos()).isEqualTo(5_000_000);
    assertThat(rig.receipt).isEqualTo(new WriteReceipt(4, 0, 0, 0, ""));
  }

  @Test
  void aSeriesIsTheSameInEitherVersionAndAnyOrderOnAnyRouter() {
    Written.Sample first = rig.send(V1, "m{a=1,b=2,job=j}" + sample(1)).only();
    Written.Sample second = new WriteRig("").send(V2, "m{job=j,b=2,a=1}" + sample(1)).only();

    assertThat(second.series()).isEqualTo(first.series());
  }

  @Test
  void aSenderIsAJobAndAnInstanceAndSeriesWithNeitherHaveNone() {
    List<Long> senders =
        rig
            .send(
                V1,
                "a{instance=1,job=j}" + sample(1),
                "b{instance=1,job=j,pod=p}" + sample(1),
                "a{instance=2,job=j}" + sample(1),
                "a{}" + sample(1))
            .senders()
            .stream()
            .map(Written.Sender::hash)
            .toList();

    assertThat(senders).hasSize(3).doesNotHaveDuplicates().endsWith(0L);
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          UNKNOWN,        x,       x_total,   CUMULATIVE_COUNTER
          UNKNOWN,        x,       x_bucket,  CUMULATIVE_COUNTER
          UNKNOWN,        x,       x_sum,     CUMULATIVE_COUNTER
          UNKNOWN,        x,       x_count,   CUMULATIVE_COUNTER
          UNKNOWN,        x,       x,         GAUGE
          COUNTER,        x,       x,         CUMULATIVE_COUNTER
          COUNTER,        x,       x_total,   CUMULATIVE_COUNTER
          GAUGE,          x_count, x_count,   GAUGE
          HISTOGRAM,      x,       x_bucket,  CUMULATIVE_COUNTER
          HISTOGRAM,      x,       x_created, GAUGE
          GAUGEHISTOGRAM, x,       x_bucket,  GAUGE
          SUMMARY,        x,       x_sum,     CUMULATIVE_COUNTER
          """)
  void theTypeComesFromMetadataOrElseTheSuffix(
      String declared, String family, String name, SampleType type) {
    String inV1 = "metadata {type: %s metric_family_name: '%s'}".formatted(declared, family);
    String inV2 =
        " metadata {type: METRIC_TYPE_" + declared.replace("UNKNOWN", "UNSPECIFIED") + "}";

    assertThat(rig.send(V1, name + "{}" + sample(1), inV1).only().recipe().type()).isEqualTo(type);
    assertThat(rig.send(V2, name + "{}" + sample(1) + inV2).only().recipe().type()).isEqualTo(type);
  }

  @Test
  void aRuleSetsTheTypeAndItsDeltasGiveTheRequestAnId() {
    WriteRig ruled = new WriteRig("rules: [{match: '__name__:x', type: delta_counter}]");

    assertThat(ruled.send(V1, "x{}" + sample(1)).only().recipe().type())
        .isEqualTo(SampleType.DELTA_COUNTER);
    assertThat(ruled.route.writer.requestId()).isNotZero();
  }

  @Test
  void bucketsKeepTheirBoundThoughARuleDoesNotNameIt() {
    WriteRig ruled = new WriteRig("rules: [{match: '__name__:x_*', by: [job]}]");

    assertThat(ruled.send(V1, "x_bucket{job=j,k=v,le=1}" + sample(1)).outputs())
        .containsExactly("x_bucket{job=j,le=1}");
  }

  @Test
  void quantilesAreNeverAddedUp() {
    WriteRig ruled =
        new WriteRig(
            "rules: [{match: '__name__:p', action: pass}, {match: '__name__:m', aggregate: max}]");
    String[] series =
        List.of("p", "m", "s").stream()
            .map(name -> name + "{quantile=0.5}" + sample(1))
            .toArray(String[]::new);

    assertThat(ruled.send(V1, series).outputs())
        .containsExactly("p{quantile=0.5}", "m{quantile=0.5}");
    assertThat(ruled.route.dropped()).isEqualTo("summary_quantile=1");
    assertThat(ruled.receipt.rejected()).isZero();
  }

  @Test
  void aStartComesWithTheSampleOrFromEarlierDraftsWithTheSeries() throws Exception {
    String own = "x_total{} samples {value: 1 timestamp: 9 start_timestamp: 7}";
    Request.Builder draft =
        Request.parseFrom(WriteRig.encode(V2, "x_total{}" + sample(1))).toBuilder();
    var created = UnknownFieldSet.Field.newBuilder().addVarint(3).build();
    draft
        .getTimeseriesBuilder(0)
        .setUnknownFields(UnknownFieldSet.newBuilder().addField(6, created).build());

    assertThat(rig.send(V2, own).only().startNanos()).isEqualTo(7_000_000);
    assertThat(rig.send(V2, draft.build().toByteArray()).only().startNanos()).isEqualTo(3_000_000);
  }

  @Test
  void aStaleMarkerIsToldFromOtherNaNs() throws Exception {
    WriteRequest.Builder request =
        WriteRequest.parseFrom(WriteRig.encode(V1, "g{}" + sample(Double.NaN), "h{}")).toBuilder();
    request.getTimeseriesBuilder(0).addSamplesBuilder().setValue(STALE).setTimestamp(6);
    request.getTimeseriesBuilder(1).addHistogramsBuilder().setSum(STALE).setTimestamp(6);

    assertThat(rig.send(V1, request.build().toByteArray()).lines())
        .containsExactly("g NaN", "g stale", "h stale");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {"V1|labels {name: 'trace_id' value: 'abc'}", "V2|labels_refs: [1, 2]"})
  void exemplarsComeWithASampleOrAlone(Version version, String labels) {
    String exemplar = " exemplars {" + labels + " value: 2 timestamp: 4}";

    assertThat(rig.send(version, "a_total{}" + sample(1) + exemplar, "b{}" + exemplar).lines())
        .containsExactly(
            "a_total 1",
            "a_total # {trace_id=abc} 2 at 4000000",
            "b # {trace_id=abc} 2 at 4000000");
    assertThat(rig.receipt).isEqualTo(new WriteReceipt(1, 0, 2, 0, ""));
  }

  @Test
  void eitherVersionAllowsAnyName() {
    String series = "http.größe{a.b=1,_c=2}" + sample(1);

    assertThat(rig.send(V2, series).outputs()).containsExactly("http_gr__e{_c=2,a_b=1}");
    assertThat(rig.send(V1, series).outputs()).containsExactly("http_gr__e{_c=2,a_b=1}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          V1 | {a=1} samples {timestamp: 5}                     | invalid_name  | a metric's name
          V1 | m{?=1} samples {timestamp: 5}                    | invalid_label | a label's name
          V1 | m{a=1,a=2} samples {timestamp: 5}                | invalid_point | two labels
          V2 | m{b=1,a=2,b=1} samples {timestamp: 5}            | invalid_point | two labels
          V1 | m{job=1,job=2} samples {timestamp: 5}            | invalid_point | two labels
          V1 | m{} samples {timestamp: -1}                      | invalid_point | timestamp
          V1 | m{} samples {timestamp: 9223372036855}           | invalid_point | timestamp
          V1 | m_total{} samples {value: -1 timestamp: 5}       | invalid_value | negative
          V2 | m{} labels_refs: [1] samples {timestamp: 5}      | invalid_point | odd number
          V2 | m{} labels_refs: [1, 99] samples {timestamp: 5}  | invalid_point | symbol
          V2 | m{} metadata {help_ref: 99} samples {timestamp: 5} | invalid_point | symbol
          """)
  void aBadSeriesCostsOnlyItself(Version version, String bad, String reason, String fault) {
    String good = "ok{a=1,job=j}" + sample(1);

    assertThat(rig.send(version, good, bad, good, bad).lines())
        .containsExactly("ok{a=1,job=j} 1", "ok{a=1,job=j} 1");
    assertThat(rig.route.dropped()).isEqualTo(reason + "=2");
    assertThat(List.of(rig.receipt.samples(), rig.receipt.rejected())).containsExactly(2L, 2L);
    assertThat(rig.receipt.fault()).contains(fault).doesNotStartWith("ok");
  }

  @ParameterizedTest
  @EnumSource
  void aBrokenRequestCountsNothing(Version version) {
    byte[] whole = WriteRig.encode(version, "a{}" + sample(1), "b{}" + sample(1));
    Version other = version == V1 ? V2 : V1;

    assertThatThrownBy(() -> rig.send(version, Arrays.copyOf(whole, whole.length - 1)))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("at byte");
    assertThatThrownBy(() -> rig.send(other, whole)).hasMessageContaining(version.contentType());
    assertThat(rig.route.routing.receivedSamples(Source.REMOTE_WRITE)).isZero();
  }

  @Test
  void symbolsCannotUnfoldIntoEndlessText() {
    Request.Builder request =
        Request.newBuilder().addAllSymbols(List.of("", "job", "x".repeat(1_000_000)));
    for (int i = 0; i < 5000; i++) {
      request.addTimeseriesBuilder().addLabelsRefs(1).addLabelsRefs(2);
    }

    assertThatThrownBy(() -> rig.send(V2, request.build().toByteArray()))
        .isInstanceOf(RequestTooLargeException.class);
  }

  @ParameterizedTest
  @EnumSource
  void aSampleAllocatesNothing(Version version) {
    int count = 40;
    byte[] body =
        WriteRig.encode(
            version,
            IntStream.range(0, count)
                .mapToObj(i -> "m%d_total{instance=%d,k=%d}".formatted(i % 3, i % 5, i) + sample(i))
                .toArray(String[]::new));
    var envelope = new RemoteWriteDecoder.Envelope(version, "", true);

    long bytesPerRequest =
        Allocation.bytesPerCall(
            () ->
                rig.decoder.decode(body, body.length, envelope, rig.route.ring, rig.route.writer));

    assertThat(bytesPerRequest).isLessThan(8L * count);
  }
}
