package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.cli.Jvm;
import dev.weir.cli.collector.Store;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/**
 * Two Prometheus servers scrape a node_exporter and three pods. Each writes both through Weir and
 * straight to a second store, and the one that Weir follows is killed midway.
 */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_NODE_EXPORTER", matches = ".+")
class PrometheusPairTest {
  private static final String PROGRAM = System.getenv("WEIR_TEST_PROMETHEUS");
  private static final String ROLLED_UP = "orders_total|lag_.*|queue|node_cpu_seconds_total";
  private static final String WEIR =
      """
      interval: 2s
      flush_delay: 5s
      replica_failover: 8s
      unmatched: pass
      rules:
        - match: '__name__:{orders_total,lag_*,queue,node_cpu_seconds_total}'
          without: [instance, cpu, prometheus_replica]
      remote_write:
        - url: %s
      """;
  private static final String PROMETHEUS =
      """
      global:
        scrape_interval: 1s
        external_labels: {prometheus_replica: %1$s}
      scrape_configs:
        - job_name: node
          static_configs: [{targets: ['%2$s']}]
        - job_name: shop
          static_configs:
            - {targets: ['%3$s'], labels: {instance: p1, __metrics_path__: /1}}
            - {targets: ['%3$s'], labels: {instance: p2, __metrics_path__: /2}}
            - {targets: ['%3$s'], labels: {instance: p3, __metrics_path__: /3}}
      remote_write:
        - url: %4$s
          queue_config: {min_shards: 3, max_samples_per_send: 100, batch_send_deadline: 200ms}
        - url: %5$s
          queue_config: {batch_send_deadline: 200ms}
      """;
  private static final String PAGE =
      """
      # TYPE orders_total counter
      orders_total %3$d
      # TYPE queue gauge
      queue 7
      # TYPE balance_total gauge
      balance_total -%1$d
      # TYPE lag histogram
      lag_bucket{le="0.1"} %1$d
      lag_bucket{le="1"} %2$d
      lag_bucket{le="10"} %3$d
      lag_bucket{le="+Inf"} %3$d
      lag_sum %2$d
      lag_count %3$d
      """;

  private final Workspace workspace = Workspace.temporary();
  private final HttpServer pods = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final int nodePort = Loopback.freePort();
  private volatile long openedMillis = Long.MAX_VALUE;
  private volatile long closedMillis = Long.MAX_VALUE;
  private Store raw;
  private Store weirs;

  PrometheusPairTest() throws IOException {}

  @AfterEach
  void stop() {
    workspace.close();
    pods.stop(0);
  }

  @Test
  void rollupsAgreeWithOneReplicaAndAllElseIsUntouched() throws Exception {
    raw = Store.prometheus(workspace, "raw", PROGRAM);
    weirs = Store.prometheus(workspace, "rollups", PROGRAM);
    Cluster cluster =
        Cluster.start(
            workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 2, WEIR.formatted(weirs.writeUrl()));
    pods.createContext("/", this::serve);
    pods.start();
    Child node = startNodeExporter();
    Child first = startReplica("a", cluster);
    awaitScrapes("a", 10);
    startReplica("b", cluster);
    awaitScrapes("b", 3);

    openedMillis = System.currentTimeMillis();
    awaitScrapes("a", 8);
    long firstWholeMillis = System.currentTimeMillis();
    awaitScrapes("a", 8);
    first.kill();
    awaitScrapes("b", 15);
    eventually(() -> assertThat(weirs.query("", "queue")).isEqualTo(21));
    closedMillis = System.currentTimeMillis();
    node.terminate();

    eventually(this::assertRollupsAgree);
    eventually(() -> assertPassedUntouched("a", firstWholeMillis));
    eventually(() -> assertPassedUntouched("b", closedMillis));
    assertThat(weirs.query("", "max_over_time(queue[10m])")).isEqualTo(21);
    assertThat(cluster.drops()).isEmpty();
  }

  private void assertRollupsAgree() throws IOException {
    for (String series :
        List.of(
            "orders_total{",
            "lag_count{",
            "lag_sum{",
            "lag_bucket{le='0.1',",
            "lag_bucket{le='1',",
            "node_cpu_seconds_total{mode='user',",
            "node_cpu_seconds_total{mode='system',")) {
      double counted =
          raw.query(
              "",
              "sum(max_over_time(%1$sprometheus_replica='b'}[10m])) - sum(min_over_time(%1$sprometheus_replica='a'}[10m]))"
                  .formatted(series));
      assertThat(counted).as(series).isPositive();
      assertThat(weirs.query("", "sum(last_over_time(" + series + "}[10m]))"))
          .as(series)
          .isCloseTo(counted, within(1e-6));
    }
    String quantile = "histogram_quantile(0.5, sum by (le) (rate(lag_bucket{%s}[10m])))";
    assertThat(weirs.query("", quantile.formatted("")))
        .isCloseTo(raw.query("", quantile.formatted("prometheus_replica='b'")), within(0.02));
    String rate = "sum(rate(orders_total{%s}[10m]))";
    assertThat(
            weirs.query("", rate.formatted(""))
                / raw.query("", rate.formatted("prometheus_replica='b'")))
        .isBetween(0.85, 1.15);
  }

  private void assertPassedUntouched(String replica, long untilMillis) throws IOException {
    String query =
        "{prometheus_replica='%s',__name__!~'%s'}[10m] @ %d"
            .formatted(replica, ROLLED_UP, untilMillis / 1000);
    Map<String, String> sent = bySeries(raw.result("", query));
    Map<String, String> written = bySeries(weirs.result("", query));

    assertThat(sent).hasSizeGreaterThan(100);
    assertThat(written.keySet()).isEqualTo(sent.keySet());
    sent.forEach(
        (series, samples) -> assertThat(written.get(series)).as(series).isEqualTo(samples));
  }

  private static Map<String, String> bySeries(JsonNode result) {
    Map<String, String> samples = new TreeMap<>();
    result.forEach(
        series -> samples.put(series.get("metric").toString(), series.get("values").toString()));
    return samples;
  }

  /** Waits until the replica has scraped every target so many times more. */
  private void awaitScrapes(String replica, int more) throws Exception {
    String query =
        "min(sum_over_time(up{prometheus_replica='%s'}[10m])) or vector(0)".formatted(replica);
    double before = raw.query("", query);
    eventually(() -> assertThat(raw.query("", query)).isGreaterThanOrEqualTo(before + more));
  }

  private Child startNodeExporter() {
    List<String> command =
        List.of(
            System.getenv("WEIR_TEST_NODE_EXPORTER"),
            "--web.listen-address=" + Loopback.address(nodePort),
            "--collector.disable-defaults",
            "--collector.cpu",
            "--collector.meminfo",
            "--collector.stat",
            "--collector.time",
            "--collector.uname",
            "--collector.vmstat");
    Child node = workspace.start("node-exporter", command, Map.of());
    node.awaitReady(nodePort, "/metrics");
    return node;
  }

  private Child startReplica(String name, Cluster cluster) {
    String weir = Loopback.url(cluster.router(0).port(WeirProcess.Listener.HTTP), "/api/v1/write");
    String config =
        PROMETHEUS.formatted(
            name,
            Loopback.address(nodePort),
            Loopback.address(pods.getAddress().getPort()),
            weir,
            raw.writeUrl());
    int port = Loopback.freePort();
    List<String> command =
        List.of(
            PROGRAM,
            "--config.file=" + workspace.write(name + ".yaml", config),
            "--storage.tsdb.path=" + workspace.path(name),
            "--web.listen-address=" + Loopback.address(port));
    Child replica = workspace.start("replica-" + name, command, Map.of());
    replica.awaitReady(port, "/-/ready");
    return replica;
  }

  /** Old pods, which take orders steadily while the shop is open. */
  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      long openMillis =
          Math.max(0, Math.min(System.currentTimeMillis(), closedMillis) - openedMillis);
      long fast =
          50_000
              + openMillis * Long.parseLong(exchange.getRequestURI().getPath().substring(1)) / 20;
      byte[] page = PAGE.formatted(fast, 3 * fast, 4 * fast).getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4");
      exchange.sendResponseHeaders(200, page.length);
      exchange.getResponseBody().write(page);
    }
  }
}
