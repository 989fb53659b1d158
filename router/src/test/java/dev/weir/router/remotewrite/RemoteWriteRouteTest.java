package dev.weir.router.remotewrite;

import static dev.weir.router.remotewrite.WriteRig.sample;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.weir.common.frame.SampleType;
import dev.weir.router.http.HttpProtocol;
import dev.weir.router.lines.FakeForwarder;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import dev.weir.router.request.Admission;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.Tenants;
import dev.weir.router.route.RouteRig;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xerial.snappy.Snappy;

/** What the JDK's HTTP client sees. */
class RemoteWriteRouteTest {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();
  private static final int LIMIT = 1 << 16;
  private static final String GOOD = "m{}" + sample(2);

  private final RouteRig rules = new RouteRig("");
  private final FakeForwarder forwarder = new FakeForwarder();
  private final BodyPool bodies = new BodyPool(LIMIT, 8L * LIMIT);
  private final Network network = new Network(1, 100);
  private int port;

  @BeforeEach
  void listen() throws IOException {
    var protocol =
        new HttpProtocol(
            Map.of(RemoteWriteRoute.PATH, new RemoteWriteRoute(rules.routing, forwarder)),
            new Admission(Tenants.FROM_HEADER, bodies, rules.drops));
    var listener = new StreamListener(network, new InetSocketAddress("127.0.0.1", 0), protocol);
    port = ((InetSocketAddress) listener.address()).getPort();
  }

  @AfterEach
  void everyArrayCameBack() {
    network.close();
    assertThat(bodies.inFlightBytes()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          V1 | application/x-protobuf                                        | snappy | 204 1 0 0
          V1 | application/x-protobuf;proto=prometheus.WriteRequest          | snappy | 204 1 0 0
          V2 | application/x-protobuf;proto=io.prometheus.write.v2.Request   | snappy | 204 1 0 0
          V2 | Application/X-Protobuf; proto="io.prometheus.write.v2.Request" | Snappy | 204 1 0 0
          V2 | application/x-protobuf                                        | snappy | 400 0 0 0
          V2 | application/x-protobuf;proto=io.prometheus.write.v3.Request   | snappy | 415 0 0 0
          V1 | application/json                                              | snappy | 415 0 0 0
          V1 | application/x-protobuf                                        | gzip   | 415 0 0 0
          """)
  void theHeadersChooseTheVersion(Version version, String type, String encoding, String answer)
      throws Exception {
    byte[] body = Snappy.compress(WriteRig.encode(version, GOOD));

    assertThat(summary(post(body, "Content-Type", type, "Content-Encoding", encoding)))
        .isEqualTo(answer);
  }

  @Test
  void snappyGoesWithoutSayingAndZstdIsTakenToo() throws Exception {
    byte[] plain = WriteRig.encode(Version.V1, GOOD);

    assertThat(post(Snappy.compress(plain)).statusCode()).isEqualTo(204);
    assertThat(post(Zstd.compress(plain), "Content-Encoding", "zstd").statusCode()).isEqualTo(204);
    assertThat(forwarder.total("m{}")).isEqualTo(4);
  }

  @Test
  void aPartialWriteIsABadRequestThatSaysWhatWasWritten() throws Exception {
    HttpResponse<String> response = post(v1(GOOD, "bad{a=1,a=2}" + sample(1)));

    assertThat(summary(response)).isEqualTo("400 1 0 0");
    assertThat(response.body()).contains("rejected 1", "two labels");
    assertThat(forwarder.total("m{}")).isEqualTo(2);
  }

  @Test
  void whatNoAggregatorTookIsToBeSentAgain() throws Exception {
    forwarder.accepting = false;
    HttpResponse<String> response = post(v1(GOOD));

    assertThat(summary(response)).isEqualTo("503 0 0 0");
    assertThat(response.headers().firstValue("Retry-After")).isPresent();
  }

  @Test
  void aRequestMayBeEmptyButNotBrokenHugeOrOfAnImpossibleTenant() throws Exception {
    assertThat(summary(post(v1()))).isEqualTo("204 0 0 0");
    assertThat(summary(post(new byte[] {9, 9, 9}))).isEqualTo("400 0 0 0");
    assertThat(summary(post(Snappy.compress(new byte[LIMIT + 1])))).isEqualTo("413 0 0 0");
    assertThat(summary(post(v1(GOOD), "X-Scope-OrgID", ".."))).isEqualTo("400 0 0 0");
  }

  @Test
  void metadataThatComesOnlyNowAndThenHoldsInBetween() throws Exception {
    byte[] body = v1(GOOD, "metadata {type: COUNTER metric_family_name: 'm'}");
    post(body, "User-Agent", "vmagent");
    post(v1(GOOD), "User-Agent", "vmagent");

    assertThat(forwarder.samples())
        .extracting(FakeForwarder.Sample::type)
        .containsExactly(SampleType.CUMULATIVE_COUNTER, SampleType.CUMULATIVE_COUNTER);
  }

  private static byte[] v1(String... series) throws IOException {
    return Snappy.compress(WriteRig.encode(Version.V1, series));
  }

  private HttpResponse<String> post(byte[] body, String... headers) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + RemoteWriteRoute.PATH))
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** The status, then the samples, histograms and exemplars written. */
  private static String summary(HttpResponse<String> response) {
    return Stream.of("Samples", "Histograms", "Exemplars")
        .map(
            kind -> response.headers().firstValue("X-Prometheus-Remote-Write-" + kind + "-Written"))
        .map(count -> count.orElse("none"))
        .collect(Collectors.joining(" ", response.statusCode() + " ", ""));
  }
}
