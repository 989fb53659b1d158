package dev.weir.query.internal.gateway;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.config.ConfigLoader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class ProxyTest {
  private static final String CREDENTIALS =
      """
      auth:
        senders:
          - {bearer_token: one, tenants: a}
          - {bearer_token: two, tenants: [a, b]}
          - {bearer_token: any}
      """;
  private static final String[] DASHBOARD = {"X-Dashboard-UID", "board"};

  private final FakeStore store = new FakeStore();
  private RunningGateway running;

  ProxyTest() throws IOException {}

  @AfterEach
  void stop() throws Exception {
    eventually(() -> assertThat(running.gateway.status().running()).isZero());
    eventually(() -> assertThat(running.gateway.status().memoryBytes()).isZero());
    running.close();
    store.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(++up)%23+why", "not+((+PromQL", "newer_function(up)"})
  void queryThatNeedsNothingArrivesAsItWasSent(String query) throws IOException {
    Api api = start("");

    api.post(
        "/api/v1/query?dedup=true",
        "query=" + query,
        "X-Custom",
        "kept",
        "Authorization",
        "Basic eDp5",
        "X-Scope-OrgID",
        "a|b");

    FakeStore.Asked asked = store.last();
    assertThat(store.asked).hasSize(1);
    assertThat(asked.path() + "?" + asked.urlQuery())
        .isEqualTo("/prometheus/api/v1/query?dedup=true");
    assertThat(asked.body()).isEqualTo("query=" + query);
    assertThat(asked.headers().getFirst("X-Custom")).isEqualTo("kept");
    assertThat(asked.headers().getFirst("Authorization")).isEqualTo("Basic eDp5");
    assertThat(asked.headers().getFirst("X-Scope-OrgID")).isEqualTo("a|b");
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 401, 422, 429, 500, 503})
  void storesErrorComesBackAsItIs(int status) throws IOException {
    Api api = start("");
    String error = "{\"status\":\"error\",\"errorType\":\"execution\",\"error\":\"no\"}";
    store.answer(status, error);

    assertThat(api.query("up")).isEqualTo(new Api.Answer(status, error));
    assertThat(api.query("up", DASHBOARD)).isEqualTo(new Api.Answer(status, error));
    assertThat(api.query("cumsum(up)")).isEqualTo(new Api.Answer(status, error));
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Other", "X-Dashboard-UID"})
  void compressedAnswerWithHistogramsAndWarningsKeepsEveryDigit(String header) throws Exception {
    Api api = start("");
    String json =
        """
        {"status":"success","data":{"resultType":"matrix","result":[{"metric":{"é":"\\"😀"},\
        "values":[[1700000000.120,"1e-7"]],"histograms":[[1.5,{"count":"2","buckets":[[0,"1","2","2"]]}]]}],\
        "stats":{"t":0.10}},"infos":["i"],"warnings":["w"]}""";
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(packed)) {
      gzip.write(json.getBytes(UTF_8));
    }
    store.handler =
        exchange -> {
          exchange.getResponseHeaders().add("Content-Encoding", "gzip");
          exchange.getResponseHeaders().add("Server-Timing", "x");
          exchange.sendResponseHeaders(200, packed.size());
          packed.writeTo(exchange.getResponseBody());
          exchange.close();
        };

    var response =
        Api.HTTP.send(
            api.request("/api/v1/query?query=up", "Accept-Encoding", "gzip", header, "x").build(),
            BodyHandlers.ofByteArray());

    assertThat(response.headers().firstValue("Content-Encoding")).hasValue("gzip");
    assertThat(response.headers().firstValue("Server-Timing")).hasValue("x");
    assertThat(new GZIPInputStream(new ByteArrayInputStream(response.body())).readAllBytes())
        .asString(UTF_8)
        .isEqualTo(json);
  }

  @ParameterizedTest
  @CsvSource({
    "POST,   /api/v1/write, 404",
    "POST,   /api/v1/admin/tsdb/delete_series, 404",
    "POST,   /-/quit, 404",
    "GET,    /api/v1/status/config, 404",
    "GET,    /api/v1/label/../values, 404",
    "GET,    /api/v1/label/..%2F..%2Fadmin/values, 404",
    "GET,    /api/v1/label/%252e%252e/values, 404",
    "GET,    //127.0.0.1/api/v1/query, 404",
    "DELETE, /api/v1/series, 405",
    "POST,   /api/v1/rules, 405",
  })
  void onlyReadingRoutesAreForwarded(String method, String path, int status) throws IOException {
    Api.Answer answer =
        Api.send(start("").request(path).method(method, HttpRequest.BodyPublishers.noBody()));

    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.json().get("status").asText()).isEqualTo("error");
    assertThat(store.asked).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "wrong, a, 401,",
    "one, '', 200, a",
    "one, b, 403,",
    "one, a|b, 403,",
    "one, a|, 400,",
    "two, '', 403,",
    "two, b|a, 200, b|a",
    "any, c, 200, c",
    "any, ../c, 400,",
  })
  void credentialReadsOnlyItsOwnTenants(String token, String named, int status, String sent)
      throws IOException {
    Api api = start(CREDENTIALS);

    assertThat(api.query("up", "Authorization", "Bearer " + token, "X-Scope-OrgID", named).status())
        .isEqualTo(status);

    assertThat(store.asked)
        .hasSize(sent == null ? 0 : 1)
        .allSatisfy(
            asked -> {
              assertThat(asked.headers().get("X-Scope-OrgID")).containsExactly(sent);
              assertThat(asked.headers()).doesNotContainKey("Authorization");
            });
  }

  @Test
  void restrictedCredentialPassesNoOtherStoresTenantHeader() throws IOException {
    start(CREDENTIALS)
        .query("up", "Authorization", "Bearer one", "THANOS-TENANT", "b", "X-Panel-Id", "4");

    assertThat(store.last().headers()).doesNotContainKey("Thanos-tenant").containsKey("X-panel-id");
  }

  @Test
  void reloadChangesTheStoresCredentialsAndTheDefaultTenant() throws IOException {
    Api api = start("");
    String next =
        "tenant: {default: t}\nquery: {url: '%s', bearer_token: secret}".formatted(store.url());
    running.gateway.prepare(ConfigLoader.parse(next)).run();

    api.query("up", "Authorization", "Bearer mine");

    assertThat(store.last().headers().get("Authorization")).containsExactly("Bearer secret");
    assertThat(store.last().headers().get("X-Scope-OrgID")).containsExactly("t");
  }

  @Test
  void storeThatIsDownOrRedirectsOrIsNoStoreGives502() throws IOException {
    Api api = start("");
    store.answer(200, "<html>");
    assertThat(api.query("cumsum(up)").status()).isEqualTo(502);
    store.answer(302, "moved");
    assertThat(api.query("up").error()).contains("redirects");
    store.answer(200, FakeStore.EMPTY.substring(0, FakeStore.EMPTY.length() - 3));
    assertThat(api.query("up", DASHBOARD).status()).isEqualTo(502);
    assertThat(api.query("cumsum(up)").status()).isEqualTo(502);
    store.close();
    assertThat(api.query("up").status()).isEqualTo(502);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void storesQueryIsCancelledWhenTheClientLeavesOrTheTimeIsUp(boolean leaves) throws Exception {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      running =
          new RunningGateway(
              "query: {url: 'http://127.0.0.1:%d', limits: {timeout: %s}}"
                  .formatted(silent.getLocalPort(), leaves ? "1h" : "3s"));
      Socket client = send("GET /api/v1/query?query=up HTTP/1.1\r\nConnection: close\r\n\r\n");
      try (client;
          Socket upstream = silent.accept()) {
        if (leaves) {
          client.close();
        } else {
          assertThat(client.getInputStream().readAllBytes())
              .asString(UTF_8)
              .startsWith("HTTP/1.1 504")
              .contains("\"errorType\":\"timeout\"");
        }
        upstream.setSoTimeout(60_000);
        assertThat(upstream.getInputStream().readAllBytes().length).isLessThan(1000);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Other", "X-Dashboard-UID"})
  void answerThatBreaksOffNeverLooksWhole(String header) throws IOException {
    Api api = start("");
    store.handler =
        exchange -> {
          exchange.sendResponseHeaders(200, 1 << 20);
          exchange
              .getResponseBody()
              .write(("{\"data\":[" + "\"x\",".repeat(100_000)).getBytes(UTF_8));
          exchange.close();
        };

    assertThatThrownBy(() -> api.query("up", header, "x")).hasCauseInstanceOf(IOException.class);
  }

  @Test
  void slowClientHoldsTheStoreBack() throws Exception {
    start("");
    AtomicLong written = new AtomicLong();
    long total = 200L << 20;
    store.handler =
        exchange -> {
          exchange.sendResponseHeaders(200, total);
          byte[] block = new byte[1 << 16];
          while (written.addAndGet(block.length) <= total) {
            exchange.getResponseBody().write(block);
          }
          exchange.close();
        };
    try (Socket client = send("GET /api/v1/query?query=up HTTP/1.0\r\n\r\n")) {
      client.getInputStream().skipNBytes(1 << 20);
      for (long before = 0; before != written.get(); Thread.sleep(200)) {
        before = written.get();
      }
      assertThat(written.get()).as("what the sockets' buffers hold").isLessThan(total / 2);
      client.getInputStream().skipNBytes(total - (1 << 20));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'nonsense', 400",
    "'POST /api/v1/query HTTP/1.1\\nContent-Length: 99999999\\nExpect: 100-continue', 413",
  })
  void badRequestGetsPrometheussShapeOfError(String head, int status) throws IOException {
    start("");
    try (Socket client = send(head.replace("\\n", "\r\n") + "\r\n\r\n")) {
      assertThat(client.getInputStream().readAllBytes())
          .asString(UTF_8)
          .startsWith("HTTP/1.1 " + status)
          .contains("{\"status\":\"error\",\"errorType\":\"bad_data\"");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cumsum(up              | 1:10: parse error
          cumsum(up[5m])         | 1:8: parse error: cumsum takes an instant vector
          ewma(up[5m], 1)        | 1:14: parse error: the span of ewma must be above 1
          head_max(up)           | 1:1: parse error: head_max takes at least 2
          1 + tail_min(up, -1)   | 1:18: parse error
          """)
  void wrongUseOfACustomFunctionHasAPosition(String query, String error) throws IOException {
    Api.Answer answer = start("").query(query);

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.error()).startsWith("invalid parameter \"query\": " + error);
    assertThat(store.asked).isEmpty();
  }

  @Test
  void queryThatMultipliesWhenRewrittenIsRefused() throws IOException {
    assertThat(start("").query("zscore(".repeat(100) + "up" + ")".repeat(100)).error())
        .contains("too large");
  }

  private Api start(String more) throws IOException {
    running = new RunningGateway(more + "query: {url: '" + store.url() + "/prometheus/'}");
    return running.api;
  }

  private Socket send(String text) throws IOException {
    Socket client = new Socket(InetAddress.getLoopbackAddress(), running.api.port());
    client.setSoTimeout(60_000);
    client.getOutputStream().write(text.getBytes(UTF_8));
    return client;
  }
}
