package dev.weir.router.listen;

import static dev.weir.router.net.Waiting.PATIENCE;
import static dev.weir.router.net.Waiting.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.TestCertificate;
import dev.weir.common.tls.TlsConfig;
import dev.weir.router.lines.FakeForwarder;
import dev.weir.router.route.Routing;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.MetricsServiceGrpc;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every TCP listener with mutual TLS, and credentials where the protocol has them. */
class SecureListenersTest {
  private static final String CONFIG =
      """
      flush_delay: 200ms
      listen:
        {otlp_grpc: '127.0.0.1:0', http: '127.0.0.1:0', statsd_tcp: '127.0.0.1:0', graphite_tcp: '127.0.0.1:0'}
      tls:
        otlp_grpc: &tls
          {cert_file: '%1$s/server/tls.crt', key_file: '%1$s/server/tls.key', client_ca_file: '%1$s/server/ca.crt'}
        http: *tls
        statsd_tcp: *tls
        graphite_tcp: *tls
      auth: {senders: [{bearer_token_file: '%1$s/tokens', tenants: red}]}
      """;
  private static final String GOOD = "Authorization: Bearer first\r\n";
  private static final String EMPTY_BODY = "Content-Length: 0\r\n";

  private static TestCertificate ours;
  private static TestCertificate theirs;

  @TempDir Path folder;
  private final FakeForwarder forwarder = new FakeForwarder();
  private Listeners listeners;
  private TlsConfig client;

  @BeforeAll
  static void createCertificates(@TempDir Path scratch) throws Exception {
    ours = TestCertificate.create(scratch, "ours", "EC");
    theirs = TestCertificate.create(scratch, "theirs", "RSA");
  }

  @BeforeEach
  void start() throws Exception {
    ours.install(folder.resolve("server"), theirs);
    client = theirs.install(folder.resolve("client"), ours);
    Files.writeString(folder.resolve("tokens"), "first\n");
    listeners = listen();
  }

  @AfterEach
  void stop() {
    listeners.stop(Duration.ofSeconds(5));
  }

  @ParameterizedTest
  @CsvSource({
    "statsd_tcp,   TLSv1.3, hits:1|c",
    "statsd_tcp,   TLSv1.2, hits:1|c",
    "graphite_tcp, TLSv1.3, hits 20000 -1",
  })
  void linesArriveToTheLast(String key, String version, String line) throws Exception {
    try (Socket socket = connect(key, context(client), version)) {
      socket.getOutputStream().write(((line + "\n").repeat(19_999) + line).getBytes(UTF_8));
      socket.shutdownOutput();
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }

    until(
        () ->
            assertThat(listeners.stats().statsdLines() + listeners.stats().graphiteLines())
                .isEqualTo(20_000));
    until(() -> assertThat(forwarder.samples()).isNotEmpty());
  }

  @Test
  void httpRefusesBeforeTheBodyIsSent() throws Exception {
    SSLContext tls = context(client);
    String waiting = "Content-Length: 1000000\r\nExpect: 100-continue\r\n";

    assertThat(post(tls, GOOD + EMPTY_BODY)).startsWith("HTTP/1.1 200");
    assertThat(post(tls, waiting)).startsWith("HTTP/1.1 401").contains("Bearer realm=");
    assertThat(post(tls, waiting + "Authorization: Bearer guess\r\n"))
        .startsWith("HTTP/1.1 401")
        .doesNotContain("guess");
    assertThat(post(tls, waiting + GOOD + "X-Scope-OrgID: blue\r\n")).startsWith("HTTP/1.1 403");
  }

  @Test
  void grpcAnswersWithItsOwnCodes() throws Exception {
    assertThat(export(client, "first", "red")).isEqualTo(Status.Code.OK);
    assertThat(export(client, "guess", "red")).isEqualTo(Status.Code.UNAUTHENTICATED);
    assertThat(export(client, "first", "blue")).isEqualTo(Status.Code.PERMISSION_DENIED);
    assertThat(export(anonymous(), "first", "red")).isEqualTo(Status.Code.UNAVAILABLE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"otlp_grpc", "http", "statsd_tcp", "graphite_tcp"})
  void strangersAreHungUpOn(String key) throws Exception {
    TlsConfig untrusted = ours.install(folder.resolve("stranger"), ours);
    String lines = "hits:1|c\nhits 1 -1\n";

    for (TlsConfig stranger : new TlsConfig[] {anonymous(), untrusted}) {
      assertThat(exchange(key, context(stranger), "TLSv1.3", lines)).isEmpty();
    }
    try (Socket plain = new Socket("127.0.0.1", port(key))) {
      plain.setSoTimeout((int) PATIENCE.toMillis());
      plain.getOutputStream().write(lines.getBytes(UTF_8));
      plain.getInputStream().readAllBytes();
    }

    until(() -> assertThat(listeners.stats().connections()).isZero());
    assertThat(listeners.stats().statsdLines() + listeners.stats().graphiteLines()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
  void newCertificatesNeedNoRestartAndEndOldSessions(String version) throws Exception {
    SSLContext before = context(client);
    String request = request(GOOD + EMPTY_BODY);
    assertThat(exchange("http", before, version, request)).startsWith("HTTP/1.1 200");

    theirs.install(folder.resolve("server"), ours);

    SSLContext after = context(ours.install(folder.resolve("next"), theirs));
    assertThat(exchange("http", before, version, request)).isEmpty();
    assertThat(exchange("http", after, version, request)).startsWith("HTTP/1.1 200");
  }

  @Test
  void tokensFollowTheirFileAndThenAReload() throws Exception {
    SSLContext tls = context(client);
    String second = "Authorization: Bearer second\r\n" + EMPTY_BODY;

    Files.writeString(folder.resolve("tokens"), "second\n");
    until(() -> assertThat(post(tls, second)).startsWith("HTTP/1.1 200"));
    assertThat(post(tls, GOOD + EMPTY_BODY)).startsWith("HTTP/1.1 401");

    listeners.prepare(ConfigLoader.parse("auth: {senders: [{bearer_token: first}]}")).run();
    assertThat(post(tls, second)).startsWith("HTTP/1.1 401");
    assertThat(post(tls, GOOD + EMPTY_BODY)).startsWith("HTTP/1.1 200");
  }

  @ParameterizedTest
  @CsvSource({"tokens, auth.senders", "server/tls.key, tls.otlp_grpc"})
  void missingFileStopsTheStart(String file, String key) throws IOException {
    Files.delete(folder.resolve(file));

    assertThatThrownBy(this::listen).hasMessageStartingWith(key).hasMessageContaining(file);
  }

  private Listeners listen() throws ListenException {
    Config config = ConfigLoader.parse(CONFIG.formatted(folder));
    Drops drops = new Drops(Clock.SYSTEM);
    return Listeners.start(
        config, new Routing(config, Clock.SYSTEM, drops), forwarder, Clock.SYSTEM, drops);
  }

  private TlsConfig anonymous() {
    return new TlsConfig(client.caFile(), Optional.empty(), Optional.empty());
  }

  private int port(String key) {
    return ((InetSocketAddress) listeners.addresses().get(key)).getPort();
  }

  private static SSLContext context(TlsConfig files) throws IOException {
    return Certificates.load(files).newContext();
  }

  private Socket connect(String key, SSLContext tls, String version) {
    try {
      SSLSocket socket = (SSLSocket) tls.getSocketFactory().createSocket("127.0.0.1", port(key));
      socket.setEnabledProtocols(new String[] {version});
      socket.setSoTimeout((int) PATIENCE.toMillis());
      return socket;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The first of what the listener answers; empty if it hangs up instead. */
  private String exchange(String key, SSLContext tls, String version, String text) {
    try (Socket socket = connect(key, tls, version)) {
      socket.getOutputStream().write(text.getBytes(UTF_8));
      byte[] answer = new byte[4096];
      return new String(answer, 0, Math.max(0, socket.getInputStream().read(answer)), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }

  private String post(SSLContext tls, String headers) {
    return exchange("http", tls, "TLSv1.3", request(headers));
  }

  private static String request(String headers) {
    return "POST /v1/metrics HTTP/1.1\r\nContent-Type: application/x-protobuf\r\n"
        + headers
        + "\r\n";
  }

  private Status.Code export(TlsConfig files, String token, String tenant) throws IOException {
    Certificates certificates = Certificates.load(files);
    var credentials = TlsChannelCredentials.newBuilder();
    certificates.keyManager().ifPresent(credentials::keyManager);
    certificates.trustManager().ifPresent(credentials::trustManager);
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", port("otlp_grpc"), credentials.build())
            .build();
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    headers.put(Metadata.Key.of("x-scope-orgid", Metadata.ASCII_STRING_MARSHALLER), tenant);
    try {
      MetricsServiceGrpc.newBlockingStub(channel)
          .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers))
          .export(ExportMetricsServiceRequest.getDefaultInstance());
      return Status.Code.OK;
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode();
    } finally {
      channel.shutdownNow();
    }
  }
}
