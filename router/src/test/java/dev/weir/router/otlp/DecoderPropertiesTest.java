package dev.weir.router.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Source;
import dev.weir.router.route.Receipt;
import dev.weir.router.route.RouteRig;
import dev.weir.router.route.Written;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** One decoder serves all the tries of a property, so that what it remembers is tested too. */
class DecoderPropertiesTest {
  private static final Ring RING = new Ring(List.of("a:1", "b:1"));
  private static final int MARGIN = 3;

  private final Transcript transcript = new Transcript();
  private final OtlpDecoder decoder = new OtlpDecoder(transcript);
  private final RouteRig rig =
      new RouteRig("{otlp: {target_info: true}, rules: [{match: 'a:*', action: raw}]}");
  private final OtlpDecoder routingDecoder = new OtlpDecoder(rig.routing);

  @Property(tries = 1500, seed = "1", shrinking = ShrinkingMode.OFF)
  void readsWhatTheGeneratedClassesRead(@ForAll long seed) throws InvalidProtocolBufferException {
    byte[] request = anyRequest(new Random(seed));

    decode(decoder, request, new RequestWriter());

    assertThat(transcript.lines)
        .isEqualTo(GeneratedReading.of(ExportMetricsServiceRequest.parseFrom(request)));
  }

  @Property(tries = 500, seed = "2", shrinking = ShrinkingMode.OFF)
  void agreesWithTheGeneratedClassesOnDamagedBytes(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] whole = anyRequest(random);
    for (int i = 0; i < 10; i++) {
      byte[] request = damage(whole, random);
      try {
        List<String> expected = GeneratedReading.of(ExportMetricsServiceRequest.parseFrom(request));
        decode(decoder, request, new RequestWriter());
        assertThat(transcript.lines).isEqualTo(expected);
      } catch (InvalidProtocolBufferException refusal) {
        // Text that is not UTF-8 costs only the series that would be written with it.
        if (!refusal.getMessage().contains("UTF-8")) {
          assertThatThrownBy(() -> decode(decoder, request, new RequestWriter()), "%s", refusal)
              .isInstanceOf(MalformedException.class)
              .hasMessageMatching(".*: .* at byte \\d+.*");
        }
      }
    }
  }

  @Property(tries = 1500, seed = "3", shrinking = ShrinkingMode.OFF)
  void anyBytesGiveAReadableRequestOrCountNothing(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] request = damage(anyRequest(random), random);
    String before = counts();
    long received = rig.routing.receivedSamples(Source.OTLP);
    try {
      Receipt receipt = decode(routingDecoder, request, rig.writer);
      long accepted =
          rig.routing.receivedSamples(Source.OTLP) - received - receipt.rejectedPoints();
      assertThat((long) Written.read(rig.writer).samples().size()).isGreaterThanOrEqualTo(accepted);
    } catch (MalformedException refused) {
      assertThat(counts()).isEqualTo(before);
    }
  }

  private String counts() {
    return rig.dropped() + rig.routing.ruleReports() + rig.routing.receivedSamples(Source.OTLP);
  }

  /** The request sits among other bytes, as it does in a network buffer. */
  private static Receipt decode(OtlpDecoder with, byte[] request, RequestWriter writer) {
    byte[] buffer = new byte[request.length + 2 * MARGIN];
    Arrays.fill(buffer, (byte) 0x0a);
    System.arraycopy(request, 0, buffer, MARGIN, request.length);
    return with.decode(buffer, MARGIN, request.length, Bytes.EMPTY, RING, writer);
  }

  private static byte[] anyRequest(Random random) {
    byte[] request;
    do {
      request = new RandomWire(random).message(ExportMetricsServiceRequest.getDescriptor(), 0);
    } while (request.length < 200);
    return request;
  }

  private static byte[] damage(byte[] request, Random random) {
    int at = random.nextInt(request.length);
    byte[] damaged = request.clone();
    switch (random.nextInt(8)) {
      case 0 -> damaged = Arrays.copyOf(request, at);
      case 1, 2 -> damaged[at] = (byte) random.nextInt(256);
      default -> damaged[at] ^= (byte) (1 << random.nextInt(8));
    }
    return damaged;
  }
}
