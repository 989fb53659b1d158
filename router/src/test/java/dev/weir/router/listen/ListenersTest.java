package dev.weir.router.listen;

import static dev.weir.router.net.Waiting.PATIENCE;
import static dev.weir.router.net.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.timgroup.statsd.Event;
import com.timgroup.statsd.NonBlockingStatsDClient;
import com.timgroup.statsd.NonBlockingStatsDClientBuilder;
import com.timgroup.statsd.ServiceCheck;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.lines.FakeForwarder;
import dev.weir.router.lines.Text;
import dev.weir.router.route.Routing;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.URI;
import java.net.UnixDomainSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real sockets and clients, through the real rules, to a fake forwarder. */
class ListenersTest {
  private static final String ANY_PORT = "'127.0.0.1:0'";

  private final FakeForwarder forwarder = new FakeForwarder();
  private final Drops drops = new Drops(Clock.SYSTEM);
  private final List<Listeners> running = new ArrayList<>();
  @TempDir private Path directory;

  @AfterEach
  void stop() {
    running.forEach(listeners -> listeners.stop(PATIENCE));
    running.clear();
  }

  @Test
  void datadogsClientOverUdp() throws Exception {
    int port = start("statsd_udp", ANY_PORT).getPort();

    sendEveryKind(new NonBlockingStatsDClientBuilder().hostname("127.0.0.1").port(port));
  }

  @ParameterizedTest
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  @CsvSource({"statsd_unix, unixgram", "statsd_unix_stream, unixstream"})
  void datadogsClientOverAUnixSocket(String key, String scheme) throws Exception {
    Path socket = directory.resolve("s");
    listen(key, socket.toString());

    sendEveryKind(
        new NonBlockingStatsDClientBuilder().address(scheme + "://" + socket).timeout(10_000));

    stop();
    assertThat(socket).doesNotExist();
  }

  @Test
  void tcpLinesMayBeSplitAnywhereAndTheLastNeedsNoNewline() throws Exception {
    try (Socket socket = connect(start("statsd_tcp", ANY_PORT))) {
      socket.setTcpNoDelay(true);
      for (byte next : Text.of("hits:1|c\r\nhits:2|c\n\nhits:4|c")) {
        socket.getOutputStream().write(next);
      }
    }

    until(() -> assertThat(forwarder.total("hits{}")).isEqualTo(7));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void severalUdpSocketsShareThePortWithEachOtherAlone() throws Exception {
    String shared = "\nstatsd: {udp_sockets: 3}";
    InetSocketAddress address = start("statsd_udp", ANY_PORT + shared);
    byte[] line = Text.of("hits:1|c");
    for (int i = 0; i < 50; i++) {
      try (DatagramSocket socket = new DatagramSocket()) {
        socket.send(new DatagramPacket(line, line.length, address));
      }
    }

    until(() -> assertThat(forwarder.total("hits{}")).isEqualTo(50));
    assertThatThrownBy(() -> listen("statsd_udp", "127.0.0.1:" + address.getPort() + shared))
        .hasMessageContaining("the address is in use");
  }

  @Test
  void udpIsWaitedForOnlyIfInUseAndOnlyUpToTheLimit() throws Exception {
    InetSocketAddress address = start("statsd_udp", ANY_PORT);
    Listeners listeners = running.get(0);
    assertThat(listeners.awaitQuietUdp(Duration.ofHours(1))).isLessThan(Duration.ofSeconds(3));

    byte[] line = Text.of("hits:1|c");
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.send(new DatagramPacket(line, line.length, address));
    }
    until(() -> assertThat(listeners.awaitQuietUdp(Duration.ofMillis(200))).hasMillis(200));
  }

  @Test
  void anEndlessLineCostsOnlyItself() throws Exception {
    try (Socket socket = connect(start("graphite_tcp", ANY_PORT))) {
      socket.getOutputStream().write(Text.of("a 1\n" + "x".repeat(1 << 20) + " 5\na 2\n"));
    }

    until(() -> assertThat(forwarder.total("a{}")).isEqualTo(3));
    assertThat(forwarder.samples()).hasSize(2);
    assertThat(drops.total(DropReason.TOO_LARGE)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"statsd_udp", "statsd_tcp"})
  void stoppingDeliversWhatHasArrived(String key) throws Exception {
    InetSocketAddress address = start(key, ANY_PORT);
    byte[] line = Text.of("hits:1|c\n");
    if (key.equals("statsd_udp")) {
      try (DatagramSocket socket = new DatagramSocket()) {
        socket.send(new DatagramPacket(line, line.length, address));
      }
      stop();
    } else {
      try (Socket socket = connect(address)) {
        until(() -> assertThat(running.get(0).stats().connections()).isEqualTo(1));
        socket.getOutputStream().write(line);
        stop();
      }
    }

    assertThat(forwarder.total("hits{}")).isEqualTo(1);
  }

  @Test
  void otlpIsAnsweredAsTheForwarderDecides() throws Exception {
    URI uri = URI.create("http://127.0.0.1:" + start("http", ANY_PORT).getPort() + "/v1/metrics");
    String json =
        """
        {"resourceMetrics": [{"scopeMetrics": [{"metrics": [{"sum": {"dataPoints": [
          {"asInt": "5", "timeUnixNano": "1700000000000000000"}, {"asInt": "1"}],
          "isMonotonic": true, "aggregationTemporality": 1}, "name": "hits"}]}]}]}""";

    assertThat(post(uri, "application/json", json).body()).contains("\"rejectedDataPoints\":\"1\"");
    assertThat(forwarder.total("hits_total{}")).isEqualTo(5);
    assertThat(post(uri, "application/x-protobuf", "\n\u0005ab").body())
        .contains("not valid OTLP", "byte");
    forwarder.accepting = false;
    assertThat(post(uri, "application/json", json).statusCode()).isEqualTo(503);
  }

  @ParameterizedTest
  @ValueSource(strings = {"otlp_grpc", "http", "statsd_udp", "statsd_tcp", "graphite_tcp"})
  void aPortInUseGetsAPlainMessage(String key) throws Exception {
    String taken = "127.0.0.1:" + start(key, ANY_PORT).getPort();

    assertThatThrownBy(() -> listen(key, taken))
        .isInstanceOf(ListenException.class)
        .hasMessageStartingWith(
            "listen." + key + ": cannot listen on " + taken + ": the address is in use");
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @ValueSource(strings = {"statsd_unix", "statsd_unix_stream"})
  void onlyAnAbandonedSocketFileIsReplaced(String key) throws Exception {
    Path socket = directory.resolve("s");
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(socket))
        .close();
    listen(key, socket.toString());
    assertThatThrownBy(() -> listen(key, socket.toString())).hasMessageContaining("in use");

    Path file = Files.writeString(directory.resolve("notes"), "mine");
    assertThatThrownBy(() -> listen(key, file.toString())).hasMessageContaining("not a socket");
    assertThat(file).hasContent("mine");
  }

  private void sendEveryKind(NonBlockingStatsDClientBuilder builder) {
    try (NonBlockingStatsDClient client =
        builder
            .enableTelemetry(false)
            .enableAggregation(false)
            .containerID("abc")
            .constantTags("env:x", "pod:a")
            .build()) {
      for (int i = 0; i < 500; i++) {
        client.count("shop.hits", 2);
      }
      client.gauge("shop.queue", -1.5);
      client.distribution("shop.lag", 0.25);
      client.recordSetValue("shop.users", "ann");
      client.recordServiceCheckRun(
          ServiceCheck.builder()
              .withName("shop.db")
              .withStatus(ServiceCheck.Status.CRITICAL)
              .withMessage("no | way")
              .build());
      client.recordEvent(
          Event.builder()
              .withTitle("déploy")
              .withText("a|b\nc")
              .withAlertType(Event.AlertType.WARNING)
              .build());

      until(
          () -> {
            assertThat(forwarder.total("shop_hits{env=x}")).isEqualTo(1000);
            assertThat(forwarder.total("shop_queue{env=x}")).isEqualTo(-1.5);
            assertThat(forwarder.total("shop_lag{env=x}")).isEqualTo(0.25);
            assertThat(forwarder.samples("shop_users{env=x}")).hasSize(1);
            assertThat(forwarder.total("shop_db{env=x}")).isEqualTo(2);
            assertThat(forwarder.total("dogstatsd_events_total{alert_type=warning,env=x}"))
                .isEqualTo(1);
          });
    }
  }

  private Listeners listen(String key, String address) throws ListenException {
    Config config = ConfigLoader.parse("flush_delay: 200ms\nlisten:\n  " + key + ": " + address);
    Listeners listeners =
        Listeners.start(
            config, new Routing(config, Clock.SYSTEM, drops), forwarder, Clock.SYSTEM, drops);
    running.add(listeners);
    return listeners;
  }

  private InetSocketAddress start(String key, String address) throws ListenException {
    return (InetSocketAddress) listen(key, address).addresses().get(key);
  }

  private static Socket connect(InetSocketAddress address) throws Exception {
    return new Socket(address.getAddress(), address.getPort());
  }

  private static HttpResponse<String> post(URI uri, String type, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .header("Content-Type", type)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }
}
