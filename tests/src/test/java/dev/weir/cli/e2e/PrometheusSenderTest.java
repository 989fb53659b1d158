package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** A real Prometheus scrapes three pods, and writes into Weir in requests of a few samples. */
class PrometheusSenderTest {
  private static final int PODS = 3;
  private static final String PAGE =
      """
      # TYPE orders_total counter
      orders_total %2$d
      # TYPE queue gauge
      queue 7
      # TYPE lag histogram
      lag_bucket{le="1"} %1$d
      lag_bucket{le="+Inf"} %2$d
      lag_count %2$d
      lag_sum %3$d
      """;
  private static final String PROMETHEUS =
      """
      global: {scrape_interval: 1s}
      scrape_configs:
        - job_name: shop
          static_configs:
            - {targets: ['%1$s'], labels: {instance: a, __metrics_path__: /a}}
            - {targets: ['%1$s'], labels: {instance: b, __metrics_path__: /b}}
            - {targets: ['%1$s'], labels: {instance: c, __metrics_path__: /c}}
      remote_write:
        - url: %2$s
          metadata_config: {send_interval: 1s}
          queue_config: {min_shards: 3, max_samples_per_send: 3, batch_send_deadline: 100ms}
          %3$s
      """;

  private final Workspace workspace = Workspace.temporary();
  private final CheckingSink sink = CheckingSink.start();
  private final Ledger store = sink.ledger();
  private final HttpServer pods = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private volatile int fastOrders = 5000;
  private volatile boolean lastPodIsUp = true;

  PrometheusSenderTest() throws IOException {}

  @AfterEach
  void stop() {
    workspace.close();
    sink.close();
    pods.stop(0);
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
  void firstVersionGivesTheTotals() throws Exception {
    check(System.getenv("WEIR_TEST_PROMETHEUS"), "");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS3", matches = ".+")
  void secondVersionGivesTheTotals() throws Exception {
    check(
        System.getenv("WEIR_TEST_PROMETHEUS3"), "protobuf_message: io.prometheus.write.v2.Request");
  }

  private void check(String program, String version) throws Exception {
    String settings = "interval: 1s\nstale_after: 30m\ngauge_hold: 30m\n" + sink.remoteWriteYaml();
    Cluster cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 2, settings);
    pods.createContext("/", this::serve);
    pods.start();
    startPrometheus(program, cluster.router(0), version);
    // The counters stand still until every series has its baseline.
    eventually(() -> assertThat(sum(cluster, "weir_baseline_samples_total")).isEqualTo(5 * PODS));

    fastOrders += 10;

    eventually(
        () -> {
          assertThat(store.increase("orders_total")).isEqualTo(20 * PODS);
          assertThat(store.increase("lag_count")).isEqualTo(20 * PODS);
          assertThat(store.increase("lag_sum")).isEqualTo(30 * PODS);
          assertThat(store.increase("lag_bucket")).isEqualTo((10 + 20) * PODS);
          assertThat(store.newest("queue")).isEqualTo(7 * PODS);
        });
    assertThat(store.labels("lag_bucket")).hasSize(2).noneMatch(each -> each.contains("instance"));

    // Only Prometheus's stale marker can end a gauge that is held this long.
    lastPodIsUp = false;

    eventually(() -> assertThat(store.newest("queue")).isEqualTo(7 * (PODS - 1)));
    assertThat(store.faults()).isEmpty();
    assertThat(cluster.drops()).isEmpty();
  }

  private void startPrometheus(String program, WeirProcess router, String version) {
    String url = Loopback.url(router.port(WeirProcess.Listener.HTTP), "/api/v1/write");
    String config =
        PROMETHEUS.formatted(Loopback.address(pods.getAddress().getPort()), url, version);
    int port = Loopback.freePort();
    List<String> command =
        List.of(
            program,
            "--config.file=" + workspace.write("prometheus.yaml", config),
            "--storage.tsdb.path=" + workspace.path("prometheus"),
            "--web.listen-address=" + Loopback.address(port));
    workspace.start("prometheus", command, Map.of()).awaitReady(port, "/-/ready");
  }

  private static double sum(Cluster cluster, String metric) {
    return cluster.aggregators().stream().mapToDouble(each -> each.metrics().sum(metric)).sum();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      int fast = fastOrders;
      byte[] page = PAGE.formatted(fast, 2 * fast, 3 * fast).getBytes(UTF_8);
      boolean up = lastPodIsUp || !exchange.getRequestURI().getPath().equals("/c");
      exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4");
      exchange.sendResponseHeaders(up ? 200 : 503, page.length);
      exchange.getResponseBody().write(page);
    }
  }
}
