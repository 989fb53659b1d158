package dev.weir.cli.process;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.command.WeirCommand;
import dev.weir.common.Http;
import dev.weir.common.tls.Certificates;
import dev.weir.common.tls.TestCertificate;
import dev.weir.common.tls.TlsConfig;
import dev.weir.loadtest.process.Loopback;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A router and an aggregator with every protection on. No answer or log may show a secret. */
class SecuredClusterTest {
  private static final String SECRET = "s3cret";
  private static final String ADMIN = "Bearer s3cret-admin";
  private static final String CONFIG =
      """
      listen: {http: '127.0.0.1:0', admin: '127.0.0.1:0'}
      aggregators: ['127.0.0.1:%d']
      interval: 1s
      tenant: {label: team}
      tls:
        http: {cert_file: tls.crt, key_file: tls.key}
        admin: {cert_file: tls.crt, key_file: tls.key, client_ca_file: ca.crt}
        cluster: {cert_file: tls.crt, key_file: tls.key, ca_file: ca.crt}
      auth:
        senders: [{basic_auth: {username: shop, password: s3cret-shop}, tenants: [red, blue]}]
        cluster: {bearer_token: s3cret-cluster}
        admin:
          - bearer_token: s3cret-admin
      """;

  @TempDir static Path folder;
  private static String config;
  private static Child router;
  private static Child aggregator;
  private static HttpClient member;
  private static HttpClient anonymous;

  @BeforeAll
  static void start() throws Exception {
    TestCertificate certificate = TestCertificate.create(folder, "weir", "EC");
    TlsConfig files = certificate.install(folder, certificate);
    member = client(files);
    anonymous = client(new TlsConfig(files.caFile(), Optional.empty(), Optional.empty()));
    config = CONFIG.formatted(Loopback.freePort());
    Files.writeString(folder.resolve("weir.yaml"), config);
    router = new Child(folder, "router", "--config", "weir.yaml");
    aggregator = new Child(folder, "aggregator", "--config", "weir.yaml", "--index", "0");
    for (Child each : List.of(router, aggregator)) {
      eventually(() -> assertThat(get(anonymous, each, "/-/ready", "").status()).isEqualTo(200));
    }
  }

  @AfterAll
  static void stop() throws IOException {
    router.close();
    aggregator.close();
    assertThat(router.log() + aggregator.log())
        .doesNotContain(SECRET, HexFormat.of().formatHex(SECRET.getBytes(UTF_8)), "\tat ");
  }

  @Test
  void samplesReachOnlyTheTenantsOfTheirCredential() throws Exception {
    assertThat(export("red", basic("shop:s3cret-guess")).status()).isEqualTo(401);
    assertThat(export("green", basic("shop:s3cret-shop")).body()).contains("rejectedDataPoints");
    eventually(() -> assertThat(export("blue", basic("shop:s3cret-shop")).status()).isEqualTo(200));

    eventually(
        () ->
            assertThat(get(member, aggregator, "/rollups", ADMIN).body())
                .containsPattern("orders_total\\{.*weir_tenant=\"blue\".*} 7")
                .doesNotContain("green", "\"red\""));
    assertThat(get(member, router, "/metrics", ADMIN).body())
        .contains("{reason=\"unauthenticated\"} 1", "{reason=\"forbidden_tenant\"} 1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/",
        "/metrics",
        "/rollups",
        "/api/v1/usage",
        "/unknown",
        "/-/ready/../../metrics"
      })
  void everyAdminPathButTheProbesIsGuarded(String path) throws Exception {
    assertThat(get(anonymous, aggregator, path, ADMIN).status()).isEqualTo(403);
    assertThat(get(member, aggregator, path, "").status()).isEqualTo(401);
    assertThat(get(member, aggregator, path, "Bearer s3cret-cluster").status()).isEqualTo(401);
    assertThat(get(member, aggregator, path, ADMIN).status()).isIn(200, 404);
  }

  @Test
  void browserIsAskedForAPasswordAndMayGiveTheToken() throws Exception {
    var refusal =
        member.send(
            request(router.port("admin"), "/", "").build(), HttpResponse.BodyHandlers.discarding());

    assertThat(refusal.headers().allValues("WWW-Authenticate").get(0)).startsWith("Basic ");
    assertThat(get(member, router, "/metrics", basic("me:s3cret-admin")).status()).isEqualTo(200);
  }

  @Test
  void topShowsItsCertificateAndToken() throws Exception {
    Path token = Files.writeString(folder.resolve("token"), "s3cret-admin\n");

    assertThat(top()).contains("wants credentials");
    assertThat(top("--bearer-token-file=" + token)).startsWith("Series: ");
    assertThat(top("--user=me", "--password-file=" + token)).startsWith("Series: ");
  }

  @Test
  void reloadTakesNewCredentialsAndQuotesNone() throws Exception {
    Path file = folder.resolve("weir.yaml");
    assertThat(reload("").status()).isEqualTo(401);

    Files.writeString(file, config + "    - {bearer_token:s3cret-typo}\n");
    assertThat(reload(ADMIN).body()).contains("space after the colon");
    Files.writeString(file, config + "    - bearer_token_file: absent\n");
    assertThat(reload(ADMIN).body()).contains("auth.admin: cannot read absent");
    Files.writeString(file, config + "    - bearer_token: s3cret-new\n");
    assertThat(reload(ADMIN).status()).isEqualTo(200);

    assertThat(get(member, router, "/metrics", "Bearer s3cret-new").status()).isEqualTo(200);
  }

  @Test
  void plainTextOnATlsPortIsNamedInTheLogAndNotQuoted() throws Exception {
    try (Socket socket = new Socket("127.0.0.1", router.port("http"))) {
      String request = "POST /v1/metrics HTTP/1.1\r\nAuthorization: Bearer s3cret\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));

      eventually(() -> assertThat(router.log()).contains("tls.http", "it sent plain text"));
    }
  }

  private static String top(String... credentials) throws Exception {
    List<String> arguments =
        new ArrayList<>(List.of("top", "--url=https://127.0.0.1:" + router.port("admin")));
    arguments.add("--ca-file=" + folder.resolve("ca.crt"));
    arguments.add("--cert-file=" + folder.resolve("tls.crt"));
    arguments.add("--key-file=" + folder.resolve("tls.key"));
    arguments.addAll(List.of(credentials));
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    WeirCommand.commandLine().setOut(out).setErr(out).execute(arguments.toArray(String[]::new));
    return text.toString();
  }

  private static Http.Answer export(String team, String authorization) throws Exception {
    String body =
        """
        {"resourceMetrics": [{"scopeMetrics": [{"metrics": [{"name": "orders", "sum": {
          "aggregationTemporality": 1, "isMonotonic": true, "dataPoints": [{"asInt": 7, "timeUnixNano": "1",
          "attributes": [{"key": "team", "value": {"stringValue": "%s"}}]}]}}]}]}]}"""
            .formatted(team);
    return send(
        anonymous,
        request(router.port("http"), "/v1/metrics", authorization)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private static Http.Answer reload(String authorization) throws Exception {
    return send(
        member,
        request(router.port("admin"), "/-/reload", authorization)
            .POST(HttpRequest.BodyPublishers.noBody()));
  }

  private static Http.Answer get(
      HttpClient client, Child process, String path, String authorization) throws Exception {
    return send(client, request(process.port("admin"), path, authorization));
  }

  private static HttpRequest.Builder request(int port, String path, String authorization) {
    var request =
        HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + port + path))
            .timeout(Duration.ofSeconds(60));
    return authorization.isEmpty() ? request : request.header("Authorization", authorization);
  }

  private static Http.Answer send(HttpClient client, HttpRequest.Builder request) throws Exception {
    var response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    assertThat(response.headers() + response.body()).doesNotContain(SECRET);
    return new Http.Answer(response.statusCode(), response.body());
  }

  private static HttpClient client(TlsConfig files) throws IOException {
    return HttpClient.newBuilder().sslContext(Certificates.load(files).newContext()).build();
  }

  private static String basic(String pair) {
    return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }
}
