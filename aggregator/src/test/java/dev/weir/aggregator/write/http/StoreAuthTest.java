package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.Hashing;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.time.FakeClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tenants, SigV4 and OAuth2, against a store and an issuer on loopback. */
class StoreAuthTest {
  private static final String KEYS =
      "region: eu-west-1, access_key: TESTKEY, secret_key: test-secret";
  private static final String OAUTH2 = "oauth2: {token_url: 'HOST/issue', client_id: weir, %s}";

  private record Received(URI url, Headers headers, String body) {
    String header(String name) {
      return headers.getFirst(name);
    }
  }

  private record Reply(int status, String body) {}

  private final FakeClock clock = new FakeClock(1_000_000);
  private final List<Received> stored = new CopyOnWriteArrayList<>();
  private final List<Received> asked = new CopyOnWriteArrayList<>();
  private volatile Function<Received, Reply> store = request -> new Reply(200, "ok");
  private volatile Function<Received, Reply> issuer = request -> token();
  private Map<String, String> isolation = Map.of();
  private HttpServer server;
  @TempDir Path directory;

  @BeforeEach
  void listen() throws IOException {
    // Whatever goes wrong here, the SDK must find nothing of the machine that runs the test.
    isolation =
        Map.of(
            "aws.disableEc2Metadata", "true",
            "aws.configFile", directory.resolve("config").toString(),
            "aws.sharedCredentialsFile", directory.resolve("credentials").toString());
    isolation.forEach(System::setProperty);
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            Received request =
                new Received(exchange.getRequestURI(), exchange.getRequestHeaders(), body);
            boolean issuing = !body.equals("samples");
            (issuing ? asked : stored).add(request);
            Reply reply = (issuing ? issuer : store).apply(request);
            exchange
                .getResponseHeaders()
                .set(
                    "Content-Type", reply.body().startsWith("{") ? "application/json" : "text/xml");
            exchange.sendResponseHeaders(reply.status(), reply.body().length());
            exchange.getResponseBody().write(reply.body().getBytes(UTF_8));
          }
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
    isolation.keySet().forEach(System::clearProperty);
  }

  @Test
  void theTenantGoesInAnyHeader() throws Exception {
    HttpStoreClient client = client("url: 'HOST/push', tenant_header: THANOS-TENANT");
    send(client, "red");
    send(client, "");

    assertThat(stored)
        .extracting(each -> each.header("THANOS-TENANT"))
        .containsExactly("red", null);
    assertThat(stored).extracting(each -> each.header("X-Scope-OrgID")).containsOnlyNulls();
  }

  @Test
  void theTenantGoesInThePathAndStaysOneSegment() throws Exception {
    HttpStoreClient client = client("url: 'HOST/insert/{tenant}:0/write?a=b', default_tenant: '7'");
    send(client, "42");
    send(client, "");
    send(client, "a/b?c");

    assertThat(stored)
        .extracting(each -> each.url().toString())
        .containsExactly(
            "/insert/42:0/write?a=b", "/insert/7:0/write?a=b", "/insert/a%2Fb%3Fc:0/write?a=b");
    assertThat(stored).extracting(each -> each.header("X-Scope-OrgID")).containsOnlyNulls();
  }

  @Test
  void aSignatureCoversTheRequestAsItArrives() throws Exception {
    send(
        client(
            "url: 'HOST/workspaces/{tenant}/write?a=b', default_tenant: w, sigv4: {" + KEYS + "}"),
        "ws-1");

    assertSigned(stored.get(0), "TESTKEY", "test-secret", "aps");
  }

  @Test
  void aProfileGivesTheKeys() throws Exception {
    Files.writeString(
        directory.resolve("credentials"),
        "[shop]\naws_access_key_id=SHOPKEY\naws_secret_access_key=shop-secret\n");
    send(client("url: 'HOST/write', sigv4: {region: eu-west-1, profile: shop}"), "");

    assertSigned(stored.get(0), "SHOPKEY", "shop-secret", "aps");
  }

  @Test
  void aRoleIsAssumedOnceAndItsSessionSigns() throws Exception {
    String session =
        """
        <AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>ROLEKEY</AccessKeyId>
        <SecretAccessKey>role-secret</SecretAccessKey><SessionToken>session-token</SessionToken>
        <Expiration>%s</Expiration></Credentials></AssumeRoleResult></AssumeRoleResponse>""";
    issuer = request -> new Reply(200, session.formatted(Instant.now().plusSeconds(3600)));
    store = request -> new Reply(403, "expected " + request.header("X-Amz-Security-Token"));
    HttpStoreClient client =
        client(
            "url: 'HOST/write', sigv4: {"
                + KEYS
                + ", role_arn: 'arn:aws:iam::1:role/w', external_id: x1, sts_url: 'HOST'}");
    send(client, "");

    assertThat(send(client, "").reason()).isEqualTo("expected <secret>");
    assertThat(asked)
        .singleElement()
        .extracting(Received::body)
        .asString()
        .contains("role%2Fw", "ExternalId=x1");
    assertThat(stored.get(1).header("X-Amz-Security-Token")).isEqualTo("session-token");
    assertSigned(stored.get(1), "ROLEKEY", "role-secret", "aps");
  }

  @Test
  void aTokenIsKeptUntilItNearlyExpiresOrIsRefused() throws Exception {
    Path secret = Files.writeString(directory.resolve("secret"), "first\n");
    HttpStoreClient client =
        client(
            "url: 'HOST/push', "
                + OAUTH2.formatted(
                    "client_secret_file: '"
                        + secret
                        + "', scopes: [a, b], endpoint_params: {audience: mimir}"));
    send(client, "");
    clock.advance(89_000);
    send(client, "");
    Files.writeString(secret, "second");
    clock.advance(2_000);
    store = request -> new Reply(401, "revoked");
    send(client, "");
    clock.advance(1_000);
    send(client, "");

    assertThat(stored)
        .extracting(each -> each.header("Authorization"))
        .containsExactly("Bearer token-1", "Bearer token-1", "Bearer token-2", "Bearer token-3");
    assertThat(asked.get(0).body())
        .contains("grant_type=client_credentials", "scope=a+b", "audience=mimir");
    assertThat(asked)
        .extracting(each -> each.header("Authorization"))
        .startsWith(basic("weir:first"), basic("weir:second"));
  }

  @Test
  void anIssuerMayWantTheSecretInTheBody() throws Exception {
    issuer =
        request ->
            request.body().contains("client_secret=hush")
                ? token()
                : new Reply(401, "{\"error\":\"invalid_client\"}");
    HttpStoreClient client = client("url: 'HOST/push', " + OAUTH2.formatted("client_secret: hush"));
    send(client, "");
    clock.advance(100_000);
    send(client, "");

    assertThat(stored)
        .extracting(each -> each.header("Authorization"))
        .containsExactly("Bearer token-2", "Bearer token-3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          400 | {"error":"invalid_client","error_description":"hush is wrong"} | HTTP 400 invalid_client
          503 | <p>hush</p>                                                    | HTTP 503
          200 | {"hush":1}                                                     | not JSON with an access_token
          """)
  void withoutATokenTheSamplesWait(int status, String body, String reason) throws Exception {
    issuer = request -> new Reply(status, body);

    StoreResponse response =
        send(client("url: 'HOST/push', " + OAUTH2.formatted("client_secret: hush")), "");

    assertThat(response.status()).isEqualTo(StoreResponse.NO_ANSWER);
    assertThat(response.reason()).contains("No OAuth2 token", reason).doesNotContain("hush");
    assertThat(stored).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          url: 'HOST/{tenant}'                                          | default_tenant: is missing
          url: 'HOST/?t={tenant}'                                       | outside its path
          url: 'HOST', tenant_header: Host                              | Weir sets itself
          url: 'HOST', match: '__metric_type__:gauge'                   | not known once it is written
          url: 'HOST', match: []                                        | match:
          url: 'HOST', sigv4: {}                                        | region: is missing
          url: 'HOST', sigv4: {region: a, access_key: b}                | secret_key
          url: 'HOST', sigv4: {region: a, profile: p}, bearer_token: t  | and so has sigv4
          url: 'HOST', oauth2: {token_url: 'HOST', client_id: a}        | client_secret_file is needed
          """)
  void aMistakeIsNamed(String keys, String message) {
    assertThatThrownBy(() -> client(keys))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  /** Works the signature out as AWS describes it, from what came over the wire. */
  private static void assertSigned(Received request, String key, String secret, String service) {
    String time = request.header("X-Amz-Date");
    String scope = time.substring(0, 8) + "/eu-west-1/" + service + "/aws4_request";
    Matcher header =
        Pattern.compile("AWS4-HMAC-SHA256 Credential=(.+), SignedHeaders=(host;.+), Signature=(.+)")
            .matcher(request.header("Authorization"));
    assertThat(header.matches()).isTrue();
    StringBuilder canonical = new StringBuilder("POST\n" + request.url().getRawPath() + "\n");
    canonical
        .append(request.url().getRawQuery() == null ? "" : request.url().getRawQuery())
        .append('\n');
    for (String name : header.group(2).split(";", -1)) {
      canonical.append(name).append(':').append(request.header(name)).append('\n');
    }
    canonical.append('\n').append(header.group(2)).append('\n').append(sha256(request.body()));
    byte[] signing = ("AWS4" + secret).getBytes(UTF_8);
    for (String part : scope.split("/", -1)) {
      signing = hmac(signing, part);
    }
    String signed =
        String.join("\n", "AWS4-HMAC-SHA256", time, scope, sha256(canonical.toString()));

    assertThat(header.group(1)).isEqualTo(key + "/" + scope);
    assertThat(header.group(3)).isEqualTo(HexFormat.of().formatHex(hmac(signing, signed)));
  }

  private static byte[] hmac(byte[] key, String text) {
    return Hashing.hmacSha256(key).hashString(text, UTF_8).asBytes();
  }

  private static String sha256(String text) {
    return Hashing.sha256().hashString(text, UTF_8).toString();
  }

  private static String basic(String pair) {
    return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }

  private Reply token() {
    return new Reply(
        200,
        "{\"access_token\":\"token-%d\",\"token_type\":\"bearer\",\"expires_in\":100}"
            .formatted(asked.size()));
  }

  private HttpStoreClient client(String keys) throws IOException {
    String yaml =
        "remote_write: [{"
            + keys.replace("HOST", "http://127.0.0.1:" + server.getAddress().getPort())
            + "}]";
    return new HttpStoreClient(ConfigLoader.parse(yaml).remoteWrite().get(0), clock);
  }

  private static StoreResponse send(HttpStoreClient client, String tenant) throws Exception {
    CompletableFuture<StoreResponse> response = new CompletableFuture<>();
    client.send(new StoreRequest(tenant, false, "samples".getBytes(UTF_8), 0), response::complete);
    return response.get(2, TimeUnit.MINUTES);
  }
}
