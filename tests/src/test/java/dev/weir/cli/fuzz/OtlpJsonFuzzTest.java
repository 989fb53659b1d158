package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.weir.router.otlpjson.JsonTranscoder;
import dev.weir.router.request.Body;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.Refusal;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

public class OtlpJsonFuzzTest {
  private static final BodyPool BODIES = new BodyPool(1 << 20, 8 << 20);

  @Test
  void anyTextBecomesValidProtobufOrIsRefused() throws Exception {
    Jazzer.fuzz(getClass(), OtlpSeeds.json().toArray(String[]::new));
  }

  public static void fuzzerTestOneInput(byte[] text) {
    try {
      byte[] protobuf = transcode(text);
      OtlpFuzzTest.fuzzerTestOneInput(protobuf);
      ExportMetricsServiceRequest.parseFrom(protobuf);
    } catch (Refusal refusal) {
      assertThat(refusal.kind()).isEqualTo(Refusal.Kind.MALFORMED);
    } catch (InvalidProtocolBufferException invalid) {
      // The decoder judges text and depth later, series by series.
      assertThat(invalid.getMessage()).containsAnyOf("UTF-8", "levels of nesting");
    }
    assertThat(BODIES.inFlightBytes()).isZero();
  }

  static byte[] transcode(byte[] text) throws Refusal {
    try (Body json = BODIES.newBody();
        Body protobuf = BODIES.newBody()) {
      int at = json.reserve(text.length);
      System.arraycopy(text, 0, json.array(), at, text.length);
      JsonTranscoder.transcode(json, protobuf);
      return Arrays.copyOf(protobuf.array(), protobuf.size());
    }
  }
}
