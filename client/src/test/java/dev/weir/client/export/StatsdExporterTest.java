package dev.weir.client.export;

import static dev.weir.client.export.Flushes.distribution;
import static dev.weir.client.export.Flushes.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class StatsdExporterTest {
  private final DatagramSocket server = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
  private final StatsdExporter.Builder udp =
      StatsdExporter.udp("127.0.0.1:" + server.getLocalPort());
  private final List<String> problems = new ArrayList<>();
  private final Flush flush =
      Flushes.of(
          point("hits", "a:b,c|d\ne;f", new Value.Count(2)),
          point("idle", "a", new Value.Count(0)),
          point("depth", "a", new Value.Level(-3)),
          point("lag", "a", distribution(0.25, 0.25)));

  StatsdExporterTest() throws IOException {
    server.setSoTimeout(60_000);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void dogStatsdKeepsTagValuesFromEndingALine() throws Exception {
    udp.namespace("shop").tag("pod", "p").build().export(flush);

    assertThat(receive())
        .isEqualTo(
            """
            shop.http.hits:2|c|#pod:p,k:a:b_c_d_e;f
            shop.http.depth:-3|g|#pod:p,k:a
            shop.http.lag:0.25|d|@0.5|#pod:p,k:a
            """);
  }

  @Test
  void plainStatsdHasTagsInTheName() throws Exception {
    udp.plain().build().export(flush);

    assertThat(receive())
        .isEqualTo(
            """
            http.hits;k=a_b_c_d_e_f:2|c
            http.depth;k=a:0|g
            http.depth;k=a:-3|g
            http.lag;k=a:0.25|ms|@0.5
            """);
  }

  @Test
  void percentilesComeInPacketsOfWholeLines() throws Exception {
    udp.percentiles(0.5, 0.999)
        .maxPacketBytes(60)
        .build()
        .export(Flushes.of(point("lag", "a", distribution(3, 3))));

    assertThat(receive()).isEqualTo("http.lag.count:2|c|#k:a\nhttp.lag.avg:3|g|#k:a\n");
    assertThat(receive()).isEqualTo("http.lag.p50:3|g|#k:a\nhttp.lag.p99_9:3|g|#k:a\n");
  }

  @Test
  void percentilesAreNotAddedToAnotherMetric() {
    Flush clash =
        Flushes.of(point("lag", "a", distribution(3)), point("lag_count", "a", new Value.Count(5)));

    assertThat(new StatsdEncoder("", Map.of(), false, List.of(0.5)).encode(clash, problems::add))
        .containsExactly("http.lag_count:5|c|#k:a");
    assertThat(problems).singleElement().asString().startsWith("left out http.lag,");
  }

  @Test
  void distributionAddsUpToTheTrueCountAndSum() {
    double[] values = new Random(1).doubles(20_000, -1, 9).toArray();
    Distribution histogram = distribution(values);

    long count = 0;
    double sum = 0;
    var encoder = new StatsdEncoder("", Map.of(), false, List.of());
    for (String line : encoder.encode(Flushes.of(point("lag", "a", histogram)), problems::add)) {
      String[] fields = line.split("[:|]");
      double weight =
          fields[3].startsWith("@") ? 1 / Double.parseDouble(fields[3].substring(1)) : 1;
      assertThat(weight).isEqualTo(Math.rint(weight));
      count += (long) weight;
      sum += weight * Double.parseDouble(fields[1]);
    }
    assertThat(count).isEqualTo(values.length);
    assertThat(sum).isCloseTo(histogram.sum(), within(1e-6));
  }

  @Test
  void unixSocketFramesPacketsAndReconnects(@TempDir Path folder) throws Exception {
    Path path = folder.resolve("s");
    StatsdExporter exporter = StatsdExporter.unix(path).build();
    try (var listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      listener.bind(UnixDomainSocketAddress.of(path));
      for (int count = 1; count <= 2; count++) {
        exporter.export(Flushes.of(point("hits", "a", new Value.Count(count))));
        try (var in = new DataInputStream(Channels.newInputStream(listener.accept()))) {
          byte[] packet = in.readNBytes(Integer.reverseBytes(in.readInt()));
          assertThat(new String(packet, UTF_8)).isEqualTo("http.hits:" + count + "|c|#k:a\n");
        }
      }
    }
    exporter.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"weir", "weir:0", "weir:99999", "udp://weir:8125", ":8125"})
  void badAddressIsRefusedAtOnce(String address) {
    assertThatIllegalArgumentException().isThrownBy(() -> StatsdExporter.udp(address));
  }

  private String receive() throws IOException {
    var packet = new DatagramPacket(new byte[2048], 2048);
    server.receive(packet);
    return new String(packet.getData(), 0, packet.getLength(), UTF_8);
  }
}
