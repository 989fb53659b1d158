package dev.weir.loadtest.bench;

import static com.google.common.base.Preconditions.checkState;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Clock;
import dev.weir.router.otlp.OtlpDecoder;
import dev.weir.router.route.Routing;
import java.util.List;

/** The router's work on an OTLP request, from its bytes to the share of a lone aggregator. */
final class InProcessRouter {
  static final int PODS_PER_REQUEST = 8;
  static final int SAMPLES_PER_REQUEST = PODS_PER_REQUEST * 1000;

  private final Ring ring = new Ring(List.of("aggregator:1"));
  private final RequestWriter writer = new RequestWriter();
  private final OtlpDecoder decoder;

  InProcessRouter(String yaml) {
    decoder =
        new OtlpDecoder(
            new Routing(ConfigLoader.parse(yaml), Clock.SYSTEM, new Drops(Clock.SYSTEM)));
  }

  /** Appends the share to {@code out}. */
  void route(byte[] request, ByteWriter out) {
    decoder.decode(request, 0, request.length, Bytes.EMPTY, ring, writer);
    checkState(writer.samples() == SAMPLES_PER_REQUEST, "routed %s samples", writer.samples());
    writer.writeShare(0, Clock.SYSTEM.millis(), out);
  }
}
