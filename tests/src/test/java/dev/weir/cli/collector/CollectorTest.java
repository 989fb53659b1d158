package dev.weir.cli.collector;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.loadtest.clients.OtelPod;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.Settling;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.exporter.otlp.http.metrics.OtlpHttpMetricExporter;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** SDKs feed a Collector, which feeds Weir, which feeds a store, while aggregators are killed. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_OTELCOL", matches = ".+")
class CollectorTest {
  private static final int PODS_PER_METRIC = 2;
  private static final int ROUTES = 20;
  private static final Duration ROUND = Duration.ofMillis(250);

  private record App(OtelPod pod, LongCounter counter) {}

  private final Workspace workspace = Workspace.temporary();
  private final List<App> apps = new ArrayList<>();
  private long sentPerMetric;

  @AfterEach
  void stop() {
    apps.forEach(app -> app.pod().close());
    workspace.close();
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
  void prometheusHasTheExactTotals() throws Exception {
    run(Store.prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS")), "v1");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS3", matches = ".+")
  void prometheus3HasTheExactTotalsByRemoteWrite2() throws Exception {
    run(Store.prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS3")), "v2");

    assertThat(log("aggregator-0") + log("aggregator-1")).doesNotContain("remote write 2.0");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_MIMIR", matches = ".+")
  void mimirHasTheExactTotalsEachUnderItsOwnTenant() throws Exception {
    Store mimir = Store.mimir(workspace, System.getenv("WEIR_TEST_MIMIR"));
    run(mimir, "v1");

    assertThat(mimir.query("grpc", "count({__name__=~'http_.+'})")).isNaN();
    assertThat(mimir.query("http", "count({__name__=~'grpc_.+'})")).isNaN();
  }

  private void run(Store store, String protocol) throws Exception {
    String settings =
        "interval: 1s\nremote_write: [{url: '%s', protocol: %s}]\n"
            .formatted(store.writeUrl(), protocol);
    Cluster cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 2, settings);
    startApps(Collector.start(workspace, cluster.router(0)));

    eventually(() -> workUntilEachHas(cluster, "weir_folded_samples_total"));
    cluster.aggregator(0).child().kill();
    eventually(
        () -> {
          work();
          assertThat(cluster.aggregator(1).metrics().sum("weir_hint_bytes")).isPositive();
        });
    // With no aggregator left the router refuses, and it falls to the Collector to send again.
    cluster.aggregator(1).child().kill();
    eventually(
        () -> {
          work();
          assertThat(log("collector"))
              .containsPattern("Will retry.*\"otlp/weir\"")
              .containsPattern("Will retry.*\"otlphttp/weir\"");
        });
    cluster.aggregators().forEach(WeirProcess::start);
    work();

    eventually(() -> assertTotals(store));
    new Settling(Duration.ofSeconds(1)).hold();
    assertTotals(store);
    assertThat(cluster.drops()).isEmpty();
  }

  private void workUntilEachHas(Cluster cluster, String metric) {
    work();
    assertThat(cluster.aggregators()).allMatch(each -> each.metrics().sum(metric) > 0);
  }

  private void startApps(Collector collector) throws Exception {
    eventually(() -> assertThat(collector.listening()).isTrue());
    for (String tenant : Collector.TENANTS) {
      for (AggregationTemporality temporality : AggregationTemporality.values()) {
        for (int i = 0; i < PODS_PER_METRIC; i++) {
          var exporter =
              OtlpHttpMetricExporter.builder()
                  .setEndpoint(Loopback.url(collector.ports().get(tenant), "/v1/metrics"))
                  .setTimeout(Duration.ofMinutes(1))
                  .setAggregationTemporalitySelector(type -> temporality);
          // Prometheus ignores tenants, so their jobs must differ, or the SDK's own metrics
          // collide.
          var pod = new OtelPod(tenant, "pod-" + apps.size(), exporter.build(), exported -> {});
          apps.add(new App(pod, pod.meter().counterBuilder(tenant + "_" + temporality).build()));
        }
      }
    }
  }

  private void work() {
    for (App app : apps) {
      for (long route = 0; route < ROUTES; route++) {
        app.counter().add(1, Attributes.of(AttributeKey.longKey("route"), route));
      }
      app.pod().export();
    }
    sentPerMetric += PODS_PER_METRIC * ROUTES;
    Waits.sleep(ROUND);
  }

  private void assertTotals(Store store) throws IOException {
    for (String tenant : Collector.TENANTS) {
      for (AggregationTemporality temporality : AggregationTemporality.values()) {
        String name = tenant + "_" + temporality + "_total";
        // increase() extrapolates, so the exact growth is read off the ends of each series.
        String growth = "sum(max_over_time(%1$s[1h]) - min_over_time(%1$s[1h]))".formatted(name);
        assertThat(store.query(tenant, growth)).as(name).isEqualTo((double) sentPerMetric);
        assertThat(store.query(tenant, "sum(resets(" + name + "[1h]))")).as(name).isZero();
        assertThat(store.query(tenant, "count(" + name + ")")).as(name).isEqualTo(ROUTES);
      }
    }
  }

  private String log(String process) throws IOException {
    return Files.readString(workspace.path(process + ".log"));
  }
}
