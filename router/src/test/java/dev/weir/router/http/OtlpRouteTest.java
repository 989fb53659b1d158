package dev.weir.router.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Status;
import dev.weir.common.drop.DropReason;
import dev.weir.router.net.Waiting;
import dev.weir.router.request.Compressors;
import dev.weir.router.request.Refusal;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceResponse;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the JDK's HTTP client sees. */
class OtlpRouteTest {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();
  private static final byte[] BODY = "points ".repeat(40_000).getBytes(UTF_8);

  private HttpRig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new HttpRig();
  }

  @AfterEach
  void everyArrayCameBack() {
    rig.close();
    assertThat(rig.bodies.inFlightBytes()).isZero();
  }

  @Test
  void fullSuccessIsAnEmptyMessage() throws Exception {
    HttpResponse<byte[]> response = send(post(BODY).header("X-Scope-OrgID", "red"));

    assertThat(response.statusCode()).isEqualTo(200);
    assertThat(response.headers().firstValue("Content-Type")).hasValue("application/x-protobuf");
    assertThat(response.body()).isEmpty();
    assertThat(rig.receiver.last().tenant()).isEqualTo("red");
    assertThat(rig.receiver.last().body()).isEqualTo(BODY);
  }

  @ParameterizedTest
  @EnumSource
  void everyCompressionIsRead(Compressors sender) throws Exception {
    assertThat(
            send(post(sender.compress(BODY)).header("Content-Encoding", sender.header))
                .statusCode())
        .isEqualTo(200);
    assertThat(rig.receiver.last().body()).isEqualTo(BODY);
  }

  @Test
  void aChunkedBodyMayWaitForLeaveToContinue() throws Exception {
    assertThat(send(chunked(BODY).expectContinue(true)).statusCode()).isEqualTo(200);
    assertThat(rig.receiver.last().body()).isEqualTo(BODY);
  }

  @Test
  void jsonIsTranscodedAndAnsweredInJson() throws Exception {
    HttpResponse<byte[]> response = send(json("{\"resourceMetrics\":[{\"schemaUrl\":\"s\"}]}"));

    assertThat(response.headers().firstValue("Content-Type")).hasValue("application/json");
    assertThat(response.body()).asString().isEqualTo("{}");
    assertThat(
            ExportMetricsServiceRequest.parseFrom(rig.receiver.last().body())
                .getResourceMetrics(0)
                .getSchemaUrl())
        .isEqualTo("s");
  }

  @Test
  void badJsonGetsAStatusInJson() throws Exception {
    HttpResponse<byte[]> response = send(json("{\"resourceMetrics\":7}"));

    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body())
        .asString()
        .isEqualTo(
            "{\"code\":3,\"message\":\"JSON line 1, column 20, at /resourceMetrics: expected an array\"}");
    assertThat(rig.drops.total(DropReason.MALFORMED)).isEqualTo(1);
  }

  @Test
  void partialSuccessIsToldInEitherEncoding() throws Exception {
    rig.receiver.reaction = answer -> answer.accepted(2, "no \"time\"");

    var partial =
        ExportMetricsServiceResponse.parseFrom(send(post(BODY)).body()).getPartialSuccess();
    assertThat(partial.getRejectedDataPoints()).isEqualTo(2);
    assertThat(partial.getErrorMessage()).isEqualTo("no \"time\"");
    assertThat(send(json("{}")).body())
        .asString()
        .isEqualTo(
            "{\"partialSuccess\":{\"rejectedDataPoints\":\"2\",\"errorMessage\":\"no \\\"time\\\"\"}}");
  }

  @Test
  void aRefusedForwardAsksForARetry() throws Exception {
    rig.receiver.reaction = answer -> answer.refused(new Refusal(Refusal.Kind.UNAVAILABLE, "down"));

    HttpResponse<byte[]> response = send(post(BODY));

    assertThat(response.statusCode()).isEqualTo(503);
    assertThat(response.headers().firstValue("Retry-After")).hasValue("1");
    assertThat(Status.parseFrom(response.body()).getMessage()).isEqualTo("down");
  }

  @Test
  void anOversizedSenderGetsToReadIts413() throws Exception {
    byte[] huge = new byte[20 * HttpRig.LIMIT];

    assertThat(send(post(huge)).statusCode()).isEqualTo(413);
    assertThat(send(chunked(huge)).statusCode()).isEqualTo(413);
    HttpResponse<byte[]> bomb =
        send(post(Compressors.GZIP.compress(huge)).header("Content-Encoding", "gzip"));
    assertThat(bomb.statusCode()).isEqualTo(413);
    assertThat(Status.parseFrom(bomb.body()).getMessage()).contains("limits.max_request_bytes");
    assertThat(rig.drops.total(DropReason.TOO_LARGE)).isEqualTo(3);
    assertThat(rig.receiver.received).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "POST, /v1/metrics?a=b, Accept,           any,        200",
    "POST, /v1/traces,      Accept,           any,        404",
    "PUT,  /v1/metrics,     Accept,           any,        405",
    "POST, /v1/metrics,     Content-Type,     text/plain, 415",
    "POST, /v1/metrics,     Content-Encoding, br,         415",
    "POST, /v1/metrics,     Content-Encoding, gzip,       400",
    "POST, /v1/metrics,     X-Scope-OrgID,    ../up,      400"
  })
  void statusCodes(String method, String path, String header, String value, int status)
      throws Exception {
    HttpRequest.Builder request =
        post(BODY)
            .uri(uri(path))
            .method(method, BodyPublishers.ofByteArray(BODY))
            .setHeader(header, value);
    assertThat(send(request).statusCode()).isEqualTo(status);
  }

  private HttpRequest.Builder post(byte[] body) {
    return HttpRequest.newBuilder(uri(OtlpRoute.PATH))
        .timeout(Waiting.PATIENCE)
        .header("Content-Type", "application/x-protobuf")
        .POST(BodyPublishers.ofByteArray(body));
  }

  private HttpRequest.Builder chunked(byte[] body) {
    return post(body).POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)));
  }

  private HttpRequest.Builder json(String text) {
    return post(text.getBytes(UTF_8)).setHeader("Content-Type", "Application/JSON; charset=utf-8");
  }

  private URI uri(String path) {
    return URI.create("http://127.0.0.1:" + rig.port() + path);
  }

  private static HttpResponse<byte[]> send(HttpRequest.Builder request) throws Exception {
    return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
  }
}
