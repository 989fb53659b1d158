package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.TestCertificate;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLParameters;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpStoreClientTest {
  private static final InetSocketAddress LOOPBACK = new InetSocketAddress("127.0.0.1", 0);
  private static final StoreRequest PLAIN = new StoreRequest("", false, new byte[3], 0);

  @TempDir Path directory;
  private final List<Headers> received = new CopyOnWriteArrayList<>();
  private volatile HttpHandler answer = exchange -> reply(exchange, 204, "");
  private HttpServer server;

  @BeforeEach
  void listen() throws IOException {
    serve(HttpServer.create(LOOPBACK, 0));
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void sendsTheHeadersOfEachVersion() throws Exception {
    HttpStoreClient client = client("");
    send(client, PLAIN);
    send(client, new StoreRequest("red", true, new byte[3], 2));

    assertThat(header("Content-Type"))
        .containsExactly(
            "application/x-protobuf",
            "application/x-protobuf;proto=io.prometheus.write.v2.Request");
    assertThat(header("X-Prometheus-Remote-Write-Version")).containsExactly("0.1.0", "2.0.0");
    assertThat(header("Content-Encoding")).containsOnly("snappy");
    assertThat(header("X-Scope-OrgID")).containsExactly(null, "red");
    assertThat(header("Retry-Attempt")).containsExactly(null, "2");
    assertThat(header("User-Agent")).allMatch(agent -> agent.startsWith("Weir/"));
  }

  @Test
  void aConfiguredTenantIsOnlyTheDefault() throws Exception {
    HttpStoreClient client = client("headers: {x-scope-orgid: house}");
    send(client, PLAIN);
    send(client, new StoreRequest("red", false, new byte[3], 0));
    assertThat(header("X-Scope-OrgID")).containsExactly("house", "red");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          basic_auth: {username: ann, password: hunter2} | Basic YW5uOmh1bnRlcjI=
          bearer_token: hunter2                          | Bearer hunter2
          headers: {Authorization: Key hunter2}          | Key hunter2
          """)
  void sendsCredentialsAndHidesThemWhenTheStoreQuotesThem(String keys, String sent)
      throws Exception {
    answer =
        exchange ->
            reply(exchange, 401, "bad\r\nhunter2 in " + sent + " at " + exchange.getRequestURI());
    StoreResponse response = send(client(keys), PLAIN);

    assertThat(header("Authorization")).containsExactly(sent);
    assertThat(response.status()).isEqualTo(401);
    assertThat(response.reason())
        .startsWith("bad <secret> in")
        .doesNotContain("hunter2", "YW5u", "in-query");
  }

  @Test
  void followsATokenFileAsItChanges() throws Exception {
    Path file = Files.writeString(directory.resolve("token"), "first\n");
    HttpStoreClient client = client("bearer_token_file: '" + file + "'");
    send(client, PLAIN);
    Files.writeString(file, "two\nlines");
    assertThat(send(client, PLAIN).reason())
        .isEqualTo(file + " must hold a token as one line of ASCII");
    Files.writeString(file, "second");
    send(client, PLAIN);

    assertThat(header("Authorization")).containsExactly("Bearer first", "Bearer second");
  }

  @Test
  void aMissingPasswordFileFailsAtTheStart() {
    Path file = directory.resolve("absent");
    assertThatThrownBy(
            () -> client("name: main, basic_auth: {username: a, password_file: '" + file + "'}"))
        .hasMessage("remote_write main: cannot read " + file + ": there is no such file");
  }

  @Test
  void twoCredentialsAreAMistake() {
    assertThatThrownBy(() -> client("bearer_token: hunter2, basic_auth: {username: a}"))
        .hasMessageContaining("has credentials, and so has bearer_token")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void followsNoRedirect() throws Exception {
    answer =
        exchange -> {
          exchange.getResponseHeaders().set("Location", "/elsewhere");
          reply(exchange, 307, "");
        };
    assertThat(send(client("bearer_token: hunter2"), PLAIN).status()).isEqualTo(307);
    assertThat(received).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"7 | 7000", "Thu, 01 Jan 1970 00:01:00 GMT | 60000", "-1 | 0", "soon | 0"})
  void readsRetryAfterAndWhatWasWritten(String retryAfter, long millis) throws Exception {
    answer =
        exchange -> {
          exchange.getResponseHeaders().set("Retry-After", retryAfter);
          exchange.getResponseHeaders().set("X-Prometheus-Remote-Write-Samples-Written", "2");
          exchange.getResponseHeaders().set("X-Prometheus-Remote-Write-Histograms-Written", "1");
          reply(exchange, 429, "slow down");
        };
    assertThat(send(client(""), PLAIN)).isEqualTo(new StoreResponse(429, "slow down", millis, 3));
  }

  @Test
  void aHugeAnswerIsCutShort() throws Exception {
    answer = exchange -> reply(exchange, 400, "x".repeat(100_000));
    assertThat(send(client(""), PLAIN).reason()).hasSize(400);
  }

  @Test
  void anAnswerThatNeverComesOrNeverEndsTimesOut() throws Exception {
    HttpStoreClient client = client("timeout: 300ms");
    answer = exchange -> {};
    assertThat(send(client, PLAIN).reason()).startsWith("No answer from 127.0.0.1");
    answer = exchange -> exchange.sendResponseHeaders(503, 10);
    assertThat(send(client, PLAIN).status()).isIn(503, StoreResponse.NO_ANSWER);
  }

  @Test
  void mutualTlsFollowsRotationAtBothEnds() throws Exception {
    TestCertificate first = TestCertificate.create(directory, "first", "EC");
    TestCertificate second = TestCertificate.create(directory, "second", "EC");
    Path ours = directory.resolve("client");
    Path theirs = directory.resolve("server");
    serveTls(Certificates.load(first.install(theirs, first)));
    first.install(ours, second);
    HttpStoreClient client =
        client(
            "tls: {ca_file: '%s/ca.crt', cert_file: '%1$s/tls.crt', key_file: '%1$s/tls.key'}"
                .formatted(ours));
    assertThat(send(client, PLAIN).reason()).contains("TLS with 127.0.0.1");

    second.install(ours, first);
    assertThat(send(client, PLAIN).status()).isEqualTo(StoreResponse.NO_ANSWER);
    assertThat(received).isEmpty();

    first.install(ours, first);
    assertThat(send(client, PLAIN).status()).isEqualTo(204);

    second.install(ours, second);
    second.install(theirs, second);
    assertThat(send(client, PLAIN).status()).isEqualTo(204);
  }

  @Test
  void aTrustedCertificateMustAlsoNameTheHost() throws Exception {
    TestCertificate only = TestCertificate.create(directory, "only", "EC");
    serveTls(Certificates.load(only.install(directory, only)));
    String yaml =
        "remote_write: [{url: 'https://localhost:%d', tls: {ca_file: '%s/ca.crt', cert_file: '%2$s/tls.crt', key_file: '%2$s/tls.key'}}]"
            .formatted(server.getAddress().getPort(), directory);
    var client = new HttpStoreClient(ConfigLoader.parse(yaml).remoteWrite().get(0), () -> 0);

    assertThat(send(client, PLAIN).reason()).contains("TLS with localhost", "matching localhost");
    assertThat(received).isEmpty();
  }

  private void serveTls(Certificates certificates) throws IOException {
    stop();
    HttpsServer https = HttpsServer.create(LOOPBACK, 0);
    https.setHttpsConfigurator(
        new HttpsConfigurator(certificates.newContext()) {
          @Override
          public void configure(HttpsParameters parameters) {
            SSLParameters mutual = getSSLContext().getDefaultSSLParameters();
            mutual.setNeedClientAuth(true);
            parameters.setSSLParameters(mutual);
          }
        });
    serve(https);
  }

  private void serve(HttpServer next) {
    server = next;
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          received.add(exchange.getRequestHeaders());
          answer.handle(exchange);
        });
    server.start();
  }

  private HttpStoreClient client(String keys) throws IOException {
    String scheme = server instanceof HttpsServer ? "https" : "http";
    String url = scheme + "://127.0.0.1:" + server.getAddress().getPort() + "/push?key=in-query";
    String yaml = "remote_write: [{url: '" + url + "', " + keys + "}]";
    return new HttpStoreClient(ConfigLoader.parse(yaml).remoteWrite().get(0), () -> 0);
  }

  private List<String> header(String name) {
    return received.stream().map(headers -> headers.getFirst(name)).toList();
  }

  private static StoreResponse send(HttpStoreClient client, StoreRequest request) throws Exception {
    CompletableFuture<StoreResponse> response = new CompletableFuture<>();
    client.send(request, response::complete);
    return response.get(2, TimeUnit.MINUTES);
  }

  private static void reply(HttpExchange exchange, int status, String text) throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(status, text.isEmpty() ? -1 : text.length());
      exchange.getResponseBody().write(text.getBytes(UTF_8));
    }
  }
}
