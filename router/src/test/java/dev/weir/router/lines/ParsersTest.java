package dev.weir.router.lines;

import static dev.weir.router.net.Waiting.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.graphite.GraphiteFormat;
import dev.weir.router.lines.FakeForwarder.Sample;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Routing;
import dev.weir.router.statsd.StatsdFormat;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Several parsers must give what one would. */
class ParsersTest {
  private static final int THREADS = 5;

  private final FakeForwarder forwarder = new FakeForwarder();
  private final Drops drops = new Drops(Clock.SYSTEM);
  private final Routing routing =
      new Routing(
          ConfigLoader.parse("statsd: {signed_gauges: true, path_tag_prefix: __}"),
          Clock.SYSTEM,
          drops);
  private final AtomicInteger made = new AtomicInteger();
  private final Parsers statsd =
      parsers(
          new Parsers.Protocol(
              "statsd", this::newFormat, () -> StatsdFormat.newKey(routing.config()::statsd)));

  @Test
  void aGaugeKeepsItsOrderAndItsLevelHoweverItIsSpelled() throws Exception {
    List<String> spellings =
        List.of(
            "a.b:+1|g|#k:v,l:w",
            "a.b:+1|g|@0.5|#l:w,k:v",
            "a.b,k=v,l=w:+1|g",
            "a.b#l=w:+1|g|#k:v",
            "a.[k=v,l=w]b:+1|g",
            "a.b;k=v;l=w:+1|g\r",
            "a.__k=v.b.__l=w:+1|g");
    for (int i = 0; i < 700; i++) {
      send(statsd, "other" + i + ":1|c\n" + spellings.get(i % spellings.size()), i);
    }
    statsd.stop(PATIENCE);

    List<Sample> levels = forwarder.samples("a_b{k=v,l=w}");
    assertThat(levels.stream().map(sample -> (int) sample.value()))
        .containsExactlyElementsOf(IntStream.rangeClosed(1, 700).boxed().toList());
    assertThat(levels.stream().map(Sample::timeNanos).toList()).isSorted().doesNotHaveDuplicates();
  }

  @Test
  void aGaugeAfterAnotherTypeAndAServiceCheckGoByTheirName() {
    var key = StatsdFormat.newKey(routing.config()::statsd);

    assertThat(List.of("m:5|g", "m:1|c|@0.1:2|g", "_sc|m|0|#k:v", "_sc|m|2|m:down"))
        .map(line -> key.of(Text.of(line), 0, line.length()))
        .containsOnly(key.of(Text.of("m:1|g"), 0, 5));
  }

  @Test
  void oneBusyMetricIsSpreadOverAllAndNoLineIsLost() throws Exception {
    String packet =
        IntStream.range(0, 200)
            .mapToObj(i -> "hits:1|c|#k:" + i + "\nusers:u" + i + "|s|#pod:" + i)
            .collect(Collectors.joining("\n\n"));
    IntStream.range(0, 40).parallel().forEach(i -> send(statsd, packet, i));
    statsd.stop(PATIENCE);

    assertThat(made).hasValue(THREADS);
    assertThat(statsd.lines()).isEqualTo(16_000);
    IntStream.range(0, 200)
        .forEach(i -> assertThat(forwarder.total("hits{k=" + i + "}")).isEqualTo(40));
    assertThat(forwarder.samples("users{}").stream().map(Sample::value).distinct()).hasSize(200);
  }

  @Test
  void aParserIsMadeOnlyForItsFirstLine() throws Exception {
    send(statsd, "hits:1|c\nhits:2|c", 0);
    statsd.stop(PATIENCE);

    assertThat(made).hasValue(1);
    assertThat(forwarder.total("hits{}")).isEqualTo(3);
  }

  @Test
  void aGraphiteSeriesKeepsItsOrder() throws Exception {
    Parsers graphite =
        parsers(new Parsers.Protocol("graphite", GraphiteFormat::new, () -> GraphiteFormat::keyOf));
    List<String> spellings = List.of("a;k=v;l=w ", "  a;l=w;k=v\t", "a;l=w;k=v  ");
    for (int i = 0; i < 300; i++) {
      send(graphite, "other" + i + " 1\n" + spellings.get(i % 3) + i + "\n", 0);
    }
    graphite.stop(PATIENCE);

    assertThat(forwarder.samples("a{k=v,l=w}").stream().map(Sample::value).toList())
        .hasSize(300)
        .isSorted();
  }

  private LineFormat newFormat(Ingest ingest, Drops counted) {
    made.incrementAndGet();
    return new StatsdFormat(ingest, counted);
  }

  private Parsers parsers(Parsers.Protocol protocol) {
    return new Parsers(protocol, THREADS, routing, forwarder, Clock.SYSTEM, drops);
  }

  private static void send(Parsers parsers, String packet, long source) {
    assertThat(parsers.inbox().offer(ByteBuffer.wrap(Text.of(packet)), source)).isTrue();
  }
}
