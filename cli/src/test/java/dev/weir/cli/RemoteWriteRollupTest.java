package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TextFormat;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.MemoryColdStore;
import dev.weir.aggregator.engine.ShardedEngine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.time.FakeClock;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.router.remotewrite.RemoteWriteDecoder;
import dev.weir.router.remotewrite.Version;
import dev.weir.router.route.Routing;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Remote write through the real routing and engine. Every request reaches another router. */
class RemoteWriteRollupTest {
  private static final Config CONFIG = ConfigLoader.parse("interval: 10s");
  private static final Ring RING = new Ring(List.of("only"));

  private final FakeClock clock = new FakeClock(1_800_000_001_000L);
  private final Drops drops = new Drops(clock);
  private final Engine engine =
      new ShardedEngine(EngineOptions.of(1, CONFIG.staleAfter()), new MemoryColdStore(), drops);
  private final RecordedFlush flush = new RecordedFlush();

  @BeforeEach
  void begin() {
    engine.begin(SlotSet.ALL, clock.millis());
  }

  @AfterEach
  void close() {
    engine.close();
  }

  @Test
  void aClassicHistogramSplitAcrossRoutersComesOutWhole() throws IOException {
    for (int scrape = 1; scrape <= 3; scrape++) {
      for (String instance : List.of("a", "b")) {
        send("h_bucket", instance, le("+Inf") + sample(5 * scrape));
        send("h_sum", instance, sample(7 * scrape));
        send("h_bucket", instance, le("1") + sample(2 * scrape));
        send("h_count", instance, sample(5 * scrape));
      }
      nextWindow();
    }
    nextWindow();

    assertThat(flush.valuesBySeries())
        .hasSize(4)
        .containsEntry("h_bucket{le=\"1\"}", List.of(0.0, 4.0, 8.0))
        .containsEntry("h_bucket{le=\"+Inf\"}", List.of(0.0, 10.0, 20.0))
        .containsEntry("h_count{}", List.of(0.0, 10.0, 20.0))
        .containsEntry("h_sum{}", List.of(0.0, 14.0, 28.0));
  }

  @Test
  void anExemplarInARequestOfItsOwnJoinsTheRollup() throws IOException {
    send("m_total", "a", sample(1));
    nextWindow();
    send("m_total", "a", sample(2));
    send("m_total", "a", "exemplars {value: 0.25 timestamp: " + clock.millis() + "}");
    send("unseen_total", "a", "exemplars {value: 9 timestamp: " + clock.millis() + "}");
    nextWindow();
    nextWindow();

    assertThat(flush.exemplarValues()).containsExactly(0.25);
    assertThat(flush.valuesBySeries()).containsOnlyKeys("m_total{}");
  }

  private static String le(String bound) {
    return "labels {name: 'le' value: '" + bound + "'}";
  }

  private String sample(double value) {
    return " samples {value: " + value + " timestamp: " + clock.millis() + "}";
  }

  private void send(String name, String instance, String fields) throws IOException {
    String text =
        "timeseries {labels {name: '__name__' value: '%s'} labels {name: 'instance' value: '%s'} %s}"
            .formatted(name, instance, fields);
    byte[] body = TextFormat.parse(text, WriteRequest.class).toByteArray();
    RequestWriter request = new RequestWriter();
    var envelope = new RemoteWriteDecoder.Envelope(Version.V1, "", true);
    new RemoteWriteDecoder(new Routing(CONFIG, clock, drops))
        .decode(body, body.length, envelope, RING, request);
    ByteWriter share = new ByteWriter();
    request.writeShare(0, clock.millis(), share);
    engine.fold(share.array(), 0, SlotSet.ALL, clock.millis());
    engine.drain();
  }

  private void nextWindow() {
    clock.advance(10_000);
    engine.closeWindows(clock.millis(), SlotSet.ALL, flush);
  }
}
