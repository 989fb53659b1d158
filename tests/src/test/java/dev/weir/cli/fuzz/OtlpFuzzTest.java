package dev.weir.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.RequestWriter;
import dev.weir.router.otlp.OtlpDecoder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

public class OtlpFuzzTest {
  private static final Downstream DOWNSTREAM =
      new Downstream("otlp: {target_info: true, scope_labels: true}");
  private static final OtlpDecoder DECODER = new OtlpDecoder(DOWNSTREAM.routing);
  private static final RequestWriter WRITER = new RequestWriter();

  @Test
  void anyBytesAreFoldedOrRefusedWithTheirPosition() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (String json : OtlpSeeds.json()) {
      seeds.add(OtlpJsonFuzzTest.transcode(json.getBytes(UTF_8)));
    }
    Jazzer.fuzz(getClass(), seeds);
  }

  public static void fuzzerTestOneInput(byte[] request) {
    try {
      DECODER.decode(request, 0, request.length, Bytes.EMPTY, DOWNSTREAM.ring(), WRITER);
    } catch (MalformedException refused) {
      assertThat(refused).hasMessageContaining(" at byte ");
      return;
    }
    DOWNSTREAM.fold(WRITER);
    DOWNSTREAM.endInput();
  }
}
