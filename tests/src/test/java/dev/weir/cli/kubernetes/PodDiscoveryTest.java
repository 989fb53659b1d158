package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.weir.cli.Jvm;
import dev.weir.common.Http;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** A whole Weir on a mock API server, whose pods are all this test's own loopback server. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PodDiscoveryTest {
  private static final String NODE = "/api/v1/pods?spec.nodeName=node-1";
  private static final String ROUTERS = "/api/v1/namespaces/metrics/pods?app=router";

  private final Workspace workspace = Workspace.temporary();
  private final int adminPort = Loopback.freePort();
  private final int statsdPort = Loopback.freePort();
  private final int httpPort = Loopback.freePort();
  private final List<String> scraped = new CopyOnWriteArrayList<>();
  private MockApiServer api;
  private HttpServer exporter;

  @BeforeAll
  void start() throws IOException {
    api = new MockApiServer(1);
    api.allow(NODE, ROUTERS);
    exporter = HttpServer.create(Loopback.socketAddress(0), 0);
    exporter.createContext(
        "/",
        exchange -> {
          scraped.add(exchange.getRequestURI().getPath());
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write("queue 3\n".getBytes(UTF_8));
          exchange.close();
        });
    exporter.start();
    String config =
        """
        listen: {admin: '%s', statsd_udp: '%s', statsd_tcp: '%2$s', http: '%s'}
        data_dir: '%s'
        interval: 1s
        drop_labels: [instance]
        kubernetes: {api_server: '%s'}
        pods: {node: node-1, enrich: [statsd, otlp], labels: {app: app}}
        scrape:
          defaults: {scrape_interval: 1s}
          pods: {enabled: true}
          sharing: {self: me, namespace: metrics, selector: app=router}
          jobs: [{job_name: fixed, metrics_path: /fixed, static_configs: [{targets: ['%s']}]}]
        """
            .formatted(
                Loopback.address(adminPort),
                Loopback.address(statsdPort),
                Loopback.address(httpPort),
                workspace.path("data"),
                api.url(),
                Loopback.address(exporter.getAddress().getPort()));
    List<String> command =
        Jvm.weir("run", "--config", workspace.write("weir.yaml", config).toString());
    Child weir = workspace.start("weir", command, Map.of());
    weir.awaitReady(adminPort, "/-/ready");
  }

  @AfterAll
  void stop() {
    workspace.close();
    exporter.stop(0);
    api.close();
  }

  @Test
  void podIsScrapedUntilItGoesThoughTheWatchMissesThat() throws Exception {
    String series = "queue{app=\"cart\",job=\"kubernetes-pods\",namespace=\"shop\",pod=\"cart-1\"}";
    api.putPod(NODE, "cart-1", pod("cart-1", "\"prometheus.io/scrape\":\"true\"", true));
    eventually(() -> assertThat(rollups()).contains(series + " 3"));

    api.holdEvents(true);
    api.deletePod(NODE, "cart-1");
    api.compact();
    eventually(() -> assertThat(rollups()).doesNotContain("cart-1"));
    api.holdEvents(false);
  }

  @Test
  void podThatAsksForAFileIsNotScraped() throws Exception {
    String annotations =
        """
        "prometheus.io/scrape":"true","prometheus.io/path":"/asks",\
        "prometheus.io/httpBearerTokenFile":"%s"\
        """
            .formatted(workspace.write("token", "s3cret"));
    api.putPod(NODE, "asks", pod("asks", annotations, true));

    awaitMetric("weir_scrape_refused_targets{reason=\"not_granted\"", 1);
    api.deletePod(NODE, "asks");
    awaitMetric("weir_scrape_refused_targets{reason=\"not_granted\"", 0);
    assertThat(scraped).doesNotContain("/asks");
  }

  @Test
  void statsdAndOtlpGetTheSendersLabelsEvenWhileTheApiServerIsAway() throws Exception {
    awaitMetric("weir_kubernetes_pods ", 0);
    api.putPod(NODE, "sender", pod("sender", "", true));
    awaitMetric("weir_kubernetes_pods ", 1);
    api.refuseWith(503);
    api.inflict(MockApiServer.Fate.BREAK);
    awaitMetric("weir_kubernetes_pods_current", 0);

    try (DatagramSocket socket = new DatagramSocket()) {
      byte[] line = "orders:5|c".getBytes(UTF_8);
      socket.send(new DatagramPacket(line, line.length, Loopback.socketAddress(statsdPort)));
    }
    try (Socket socket = new Socket(Loopback.HOST, statsdPort)) {
      socket.getOutputStream().write("orders:2|c\n".getBytes(UTF_8));
    }
    String gauge =
        """
        {"resourceMetrics":[{"scopeMetrics":[{"metrics":[{"name":"level","gauge":\
        {"dataPoints":[{"timeUnixNano":"%d000000","asDouble":6}]}}]}]}]}"""
            .formatted(System.currentTimeMillis());
    assertThat(new Http(httpPort).post("/v1/metrics", "application/json", gauge).status())
        .isEqualTo(200);

    String labels = "{app=\"cart\",namespace=\"shop\",pod=\"sender\"}";
    eventually(
        () -> assertThat(rollups()).contains("orders" + labels + " 7", "level" + labels + " 6"));
    api.refuseWith(0);
    api.deletePod(NODE, "sender");
    awaitMetric("weir_kubernetes_pods ", 0);
  }

  @Test
  void staticTargetIsScrapedOnlyWhileThisRouterIsAReadyOne() throws Exception {
    assertThat(scraped).doesNotContain("/fixed");

    api.putPod(ROUTERS, "me", pod("me", "", true));
    eventually(() -> assertThat(rollups()).contains("up{job=\"fixed\"} 1"));
    api.putPod(ROUTERS, "me", pod("me", "", false));

    awaitMetric("weir_scrape_targets", 0);
  }

  private void awaitMetric(String prefix, double value) throws Exception {
    eventually(
        () -> {
          List<String> lines =
              MetricsPage.read(adminPort)
                  .text()
                  .lines()
                  .filter(line -> line.startsWith(prefix))
                  .toList();
          assertThat(lines).isNotEmpty().allMatch(line -> line.endsWith(" " + value));
        });
  }

  private String rollups() {
    return Loopback.get(adminPort, "/rollups").body();
  }

  private String pod(String name, String annotations, boolean ready) {
    return """
        {"kind":"Pod","metadata":{"uid":"%s","name":"%1$s","namespace":"shop",\
        "resourceVersion":"VERSION","creationTimestamp":"2026-01-02T03:04:05Z",\
        "labels":{"app":"cart"},"annotations":{%s}},\
        "spec":{"nodeName":"node-1","containers":[{"name":"app","ports":[{"containerPort":%d}]}]},\
        "status":{"phase":"Running","podIP":"127.0.0.1","podIPs":[{"ip":"127.0.0.1"}],\
        "conditions":[{"type":"Ready","status":"%s"}]}}"""
        .formatted(name, annotations, exporter.getAddress().getPort(), ready ? "True" : "False");
  }
}
