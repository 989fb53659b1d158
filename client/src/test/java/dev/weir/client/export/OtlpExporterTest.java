package dev.weir.client.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.client.Counter;
import dev.weir.client.Metric;
import dev.weir.client.MetricsClient;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsPartialSuccess;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceResponse;
import io.opentelemetry.proto.metrics.v1.AggregationTemporality;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OtlpExporterTest {
  private static final int HANG_UP = 0;
  private static final Metric<Counter> HITS =
      Metric.count(List.of("http", "hits"), "Hits.", List.of("job"));

  private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final String url = "http://127.0.0.1:" + server.getAddress().getPort();
  private final Queue<Integer> statuses = new ConcurrentLinkedQueue<>();
  private final List<byte[]> bodies = new CopyOnWriteArrayList<>();
  private final List<String> heads = new CopyOnWriteArrayList<>();
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final OtlpExporter.Builder exporter = new OtlpExporter.Builder(Map.of()).endpoint(url);
  private volatile byte[] reply = {};

  OtlpExporterTest() throws IOException {
    server.createContext("/", this::answer);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void generatedProtobufReadsEveryKind() throws IOException {
    try (var client = client(exporter.namespace("shop").service("cart"))) {
      HITS.bindIn(client, "é").record(Long.MAX_VALUE);
      HITS.bindIn(client, "unused");
      Metric.gauge(List.of("depth"), "", List.of()).bindIn(client).record(-1.5);
      var lag = Metric.histogram(List.of("lag"), "", List.of()).bindIn(client);
      List.of(0.25, 0.25, 0.0, -4.0).forEach(lag::record);
    }

    ResourceMetrics sent = request(0);
    assertThat(ExportMetricsServiceRequest.parseFrom(bodies.get(0)).toString())
        .doesNotContainPattern("(?m)^ *\\d+[: ]");
    assertThat(sent.getResource().getAttributes(0).getValue().getStringValue()).isEqualTo("cart");
    var metrics = sent.getScopeMetrics(0).getMetricsList();
    assertThat(metrics)
        .extracting(metric -> metric.getName())
        .containsExactly("shop.depth", "shop.http.hits", "shop.lag");
    assertThat(metrics.get(0).getGauge().getDataPoints(0).getAsDouble()).isEqualTo(-1.5);

    var sum = metrics.get(1).getSum();
    assertThat(sum.getIsMonotonic()).isTrue();
    assertThat(sum.getAggregationTemporality())
        .isEqualTo(AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA);
    assertThat(sum.getDataPointsCount()).isEqualTo(1);
    var point = sum.getDataPoints(0);
    assertThat(point.getAsInt()).isEqualTo(Long.MAX_VALUE);
    assertThat(point.getStartTimeUnixNano()).isPositive().isLessThan(point.getTimeUnixNano());
    assertThat(point.getAttributes(0).getKey()).isEqualTo("exported_job");
    assertThat(point.getAttributes(0).getValue().getStringValue()).isEqualTo("é");

    var lag = metrics.get(2).getExponentialHistogram().getDataPoints(0);
    assertThat(List.of(lag.getCount(), lag.getZeroCount())).containsExactly(4L, 1L);
    assertThat(List.of(lag.getSum(), lag.getMin(), lag.getMax())).containsExactly(-3.5, -4.0, 0.25);
    assertThat(
            List.of(lag.getScale(), lag.getPositive().getOffset(), lag.getNegative().getOffset()))
        .containsExactly(9, -1025, 1023);
    assertThat(lag.getPositive().getBucketCountsList()).containsExactly(2L);
  }

  @Test
  void resendsTheSameBytesUntilTheyAreTaken() {
    statuses.addAll(List.of(503, HANG_UP, 429));

    assertThat(flushOneHit(exporter)).isTrue();

    assertThat(bodies).hasSize(4).allSatisfy(body -> assertThat(body).isEqualTo(bodies.get(0)));
    assertThat(problems).containsExactly("OTLP to " + url + "/v1/metrics: HTTP 503; trying again");
  }

  @Test
  void stopsResendingBeforeWeirWouldForget() {
    statuses.add(HANG_UP);

    assertThat(flushOneHit(exporter.resendFor(Duration.ofMillis(1)))).isFalse();

    assertThat(bodies).hasSize(1);
    assertThat(problems).last().asString().contains("gave up a request");
  }

  @Test
  void requestThatNeverLeftWaitsOutAnyOutage() throws Exception {
    var reserved = new Socket(); // bound but not listening, so connections are refused
    reserved.bind(new InetSocketAddress("127.0.0.1", 0));
    exporter.endpoint("http://127.0.0.1:" + reserved.getLocalPort()).resendFor(Duration.ZERO);
    var flushed = CompletableFuture.supplyAsync(() -> flushOneHit(exporter));
    while (problems.isEmpty() && !flushed.isDone()) {
      Thread.sleep(5);
    }
    HttpServer late = HttpServer.create();
    late.createContext("/", this::answer);
    reserved.close();
    late.bind(new InetSocketAddress("127.0.0.1", reserved.getLocalPort()), 0);
    late.start();
    try {
      assertThat(flushed.get()).isTrue();
    } finally {
      late.stop(0);
    }

    assertThat(bodies).hasSize(1);
    assertThat(problems).singleElement().asString().contains("cannot connect");
  }

  @Test
  void busyCommonPoolHoldsUpNoRequest() throws Exception {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.util.concurrent.ForkJoinPool.common.parallelism=2",
                "-cp",
                System.getProperty("java.class.path"),
                BusyApplication.class.getName(),
                url)
            .redirectErrorStream(true)
            .start();

    assertThat(child.inputReader().lines().toList()).containsExactly("flushed: true");
    assertThat(bodies).hasSize(1);
  }

  @Test
  void answerThatNeverEndsIsGivenUp() {
    server.createContext("/stalls", exchange -> exchange.sendResponseHeaders(200, 10));
    exporter.endpoint(url + "/stalls").resendFor(Duration.ZERO);
    Flush flush = Flushes.of(Flushes.point("hits", "a", new Value.Count(1)));

    assertThatIOException()
        .isThrownBy(() -> exporter.requestTimeout(Duration.ofMillis(200)).build().export(flush))
        .withMessageContaining("gave up a request");
  }

  @Test
  void refusalIsReportedAndNotResent() {
    statuses.add(401);
    reply = new ProtoMessage().varint(1, 16).string(2, "wrong token").bytes();

    assertThat(flushOneHit(exporter)).isFalse();

    assertThat(bodies).hasSize(1);
    assertThat(problems).singleElement().asString().endsWith("HTTP 401: wrong token");
  }

  @Test
  void rejectedPointsAreReported() {
    var partial =
        ExportMetricsPartialSuccess.newBuilder()
            .setRejectedDataPoints(300)
            .setErrorMessage("too long");
    reply =
        ExportMetricsServiceResponse.newBuilder().setPartialSuccess(partial).build().toByteArray();

    assertThat(flushOneHit(exporter)).isFalse();
    assertThat(problems).singleElement().asString().endsWith("300 points were rejected: too long");
  }

  @Test
  void largeFlushIsSplitWithoutLoss() throws IOException {
    try (var client = client(exporter)) {
      for (int i = 0; i < 1500; i++) {
        HITS.bindIn(client, i + "x".repeat(2000)).record();
      }
    }

    int points = 0;
    for (int i = 0; i < bodies.size(); i++) {
      points += request(i).getScopeMetrics(0).getMetrics(0).getSum().getDataPointsCount();
    }
    assertThat(bodies).hasSize(3);
    assertThat(points).isEqualTo(1500);
  }

  @Test
  void takesOpenTelemetrysVariables() throws IOException {
    flushOneHit(
        new OtlpExporter.Builder(
            Map.of(
                "OTEL_EXPORTER_OTLP_ENDPOINT", url + "/otlp/",
                "OTEL_EXPORTER_OTLP_HEADERS", "a=b, authorization=Basic%20a+b==",
                "OTEL_RESOURCE_ATTRIBUTES", "service.name=other,service.instance.id=pod-1",
                "OTEL_SERVICE_NAME", "cart")));

    assertThat(heads).containsExactly("/otlp/v1/metrics Basic a+b==");
    assertThat(request(0).getResource().getAttributesList())
        .extracting(attribute -> attribute.getValue().getStringValue())
        .containsExactly("cart", "pod-1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"weir:4318", "grpc://weir", "http://", "http://ann:secret@weir"})
  void badEndpointIsRefusedAtOnce(String endpoint) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> exporter.endpoint(endpoint).build())
        .withMessageContaining("must be a URL")
        .withMessageNotContaining("secret");
  }

  private boolean flushOneHit(OtlpExporter.Builder otlp) {
    try (var client = client(otlp)) {
      HITS.bindIn(client, "a").record();
      return client.flush();
    }
  }

  private MetricsClient client(OtlpExporter.Builder otlp) {
    Duration ample = Duration.ofMinutes(1);
    return MetricsClient.builder()
        .exporter(otlp.requestTimeout(ample).build())
        .flushInterval(Duration.ofDays(1))
        .timeout(ample)
        .onProblem(problems::add)
        .build();
  }

  private ResourceMetrics request(int index) throws IOException {
    return ExportMetricsServiceRequest.parseFrom(bodies.get(index)).getResourceMetrics(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      bodies.add(exchange.getRequestBody().readAllBytes());
      heads.add(
          exchange.getRequestURI() + " " + exchange.getRequestHeaders().getFirst("Authorization"));
      int status = statuses.isEmpty() ? 200 : statuses.remove();
      if (status != HANG_UP) {
        exchange.sendResponseHeaders(status, reply.length == 0 ? -1 : reply.length);
        exchange.getResponseBody().write(reply);
      }
    }
  }

  static final class BusyApplication {
    public static void main(String[] args) {
      for (int i = 0; i < ForkJoinPool.getCommonPoolParallelism(); i++) {
        ForkJoinPool.commonPool().execute(new Semaphore(0)::acquireUninterruptibly);
      }
      Duration ample = Duration.ofMinutes(1);
      var otlp = new OtlpExporter.Builder(Map.of()).endpoint(args[0]).requestTimeout(ample).build();
      var client = MetricsClient.builder().exporter(otlp).timeout(ample).closeAtExit(false).build();
      HITS.bindIn(client, "a").record();
      System.out.println("flushed: " + client.flush());
    }
  }
}
