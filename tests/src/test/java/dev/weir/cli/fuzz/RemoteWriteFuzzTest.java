package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.TextFormat;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.RequestWriter;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.proto.remotewrite.v2.Request;
import dev.weir.router.remotewrite.RemoteWriteDecoder;
import dev.weir.router.remotewrite.Version;
import dev.weir.router.remotewrite.WriteReceipt;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each input is read as both versions. */
public class RemoteWriteFuzzTest {
  private static final Downstream DOWNSTREAM = new Downstream("");
  private static final RemoteWriteDecoder DECODER = new RemoteWriteDecoder(DOWNSTREAM.routing);
  private static final RequestWriter WRITER = new RequestWriter();
  private static final String V1 =
      """
      timeseries {labels {name: '__name__' value: 'm_sum'} labels {name: 'job' value: 'j'}
        labels {name: 'k' value: '%s'} labels {name: 'quantile' value: '1'} %s
        exemplars {labels {name: 'id' value: 'a'} value: 1}}
      metadata {type: SUMMARY metric_family_name: 'm' help: 'h' unit: 'u'}""";
  private static final String V2 =
      """
      symbols: ['', '__name__', 'm.n', 'instance', 'k', '%s']
      timeseries {labels_refs: [1, 2, 3, 4, 4, 5] %s exemplars {labels_refs: [4, 5] timestamp: 1}
        metadata {type: METRIC_TYPE_COUNTER help_ref: 2 unit_ref: 4}}""";
  private static final List<String> DATA =
      List.of(
          "",
          "samples {value: 1 timestamp: T} samples {value: 2 timestamp: T}",
          "histograms {timestamp: T count_int: 4 sum: 2 schema: 3 zero_count_int: 1"
              + " zero_threshold: 0.1 positive_spans {offset: -1 length: 1}"
              + " positive_spans {offset: 2 length: 1} positive_deltas: [1, 0]"
              + " negative_spans {length: 1} negative_deltas: [1]}",
          "histograms {timestamp: T count_float: 2 schema: -53 custom_values: [1, 2]"
              + " positive_spans {length: 2} positive_counts: [0.5, 1.5]}",
          "histograms {timestamp: T count_float: 1 reset_hint: 3"
              + " positive_spans {length: 1} positive_counts: [1]}");

  @Test
  void everyPointIsWrittenOrRejectedOrTheRequestRefusedWithItsPosition() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (String data : DATA) {
      String timed = data.replace(": T", ": " + Downstream.START_MILLIS);
      for (String rule : List.of("v", "raw")) {
        seeds.add(TextFormat.parse(V1.formatted(rule, timed), WriteRequest.class).toByteArray());
        seeds.add(TextFormat.parse(V2.formatted(rule, timed), Request.class).toByteArray());
      }
    }
    Jazzer.fuzz(getClass(), seeds);
  }

  public static void fuzzerTestOneInput(byte[] body) {
    for (Version version : Version.values()) {
      var envelope = new RemoteWriteDecoder.Envelope(version, "", true);
      WriteReceipt receipt;
      try {
        receipt = DECODER.decode(body, body.length, envelope, DOWNSTREAM.ring(), WRITER);
      } catch (MalformedException refused) {
        assertThat(refused).hasMessageContaining(" at byte ");
        continue;
      }
      assertThat(receipt.fault().isEmpty()).isEqualTo(receipt.rejected() == 0);
      agreesWithGeneratedClasses(version, body, receipt);
      DOWNSTREAM.fold(WRITER);
      DOWNSTREAM.endInput();
    }
  }

  private static void agreesWithGeneratedClasses(
      Version version, byte[] body, WriteReceipt receipt) {
    try {
      long points =
          version == Version.V1
              ? WriteRequest.parseFrom(body).getTimeseriesList().stream()
                  .mapToLong(series -> series.getSamplesCount() + series.getHistogramsCount())
                  .sum()
              : Request.parseFrom(body).getTimeseriesList().stream()
                  .mapToLong(series -> series.getSamplesCount() + series.getHistogramsCount())
                  .sum();
      assertThat(receipt.samples() + receipt.histograms() + receipt.rejected()).isEqualTo(points);
    } catch (InvalidProtocolBufferException invalid) {
      // Text that is not UTF-8 costs only its own series. Group depth is the libraries' own choice.
      assertThat(invalid.getMessage()).containsAnyOf("UTF-8", "levels of nesting");
    }
  }
}
