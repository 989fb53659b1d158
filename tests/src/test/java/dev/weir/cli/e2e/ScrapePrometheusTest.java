package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.Workspace;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
class ScrapePrometheusTest {
  private static final String COUNTER = "prometheus_http_requests_total{code=\"200\",";
  private static final String HISTOGRAM = "prometheus_http_request_duration_seconds";
  private static final String HANDLER = "handler=\"/api/v1/labels\"";
  private static final int REQUESTS = 37;

  private final int prometheusPort = Loopback.freePort();
  private final int adminPort = Loopback.freePort();

  @Test
  void totalsAreThoseOfARealPrometheusAndEndWithItsTarget() throws Exception {
    try (Workspace workspace = Workspace.temporary()) {
      startPrometheus(workspace);
      // Counted before Weir looks, and so the baseline.
      request(5);
      String jobs =
          "[{job_name: prometheus, scrape_interval: 2s, static_configs: [{targets: ['%s']}]}]"
              .formatted(Loopback.address(prometheusPort));
      List<String> command = Jvm.weir("run", "--config", writeConfig(workspace, jobs));
      workspace.start("weir", command, Map.of()).awaitReady(adminPort, "/-/ready");
      eventually(
          () -> assertThat(rollups().series(COUNTER + HANDLER).values()).containsExactly(0.0));

      request(REQUESTS);

      eventually(
          () -> {
            MetricsPage rollups = rollups();
            String bucket = HISTOGRAM + "_bucket{" + HANDLER + ",job=\"prometheus\",le=\"+Inf\"";
            assertThat(rollups.sum(COUNTER + HANDLER)).isEqualTo(REQUESTS);
            assertThat(rollups.sum(HISTOGRAM + "_count{" + HANDLER)).isEqualTo(REQUESTS);
            assertThat(rollups.sum(bucket)).isEqualTo(REQUESTS);
            assertThat(rollups.sum("prometheus_build_info{")).isOne();
            assertThat(rollups.sum("up{job=\"prometheus\"}")).isOne();
          });
      MetricsPage own = MetricsPage.read(adminPort);
      assertThat(own.sum("weir_received_samples_total{source=\"scrape\"}")).isGreaterThan(200);
      assertThat(own.series("weir_dropped_samples_total{reason=\"malformed\"").values())
          .containsExactly(0.0);

      writeConfig(workspace, "[]");
      assertThat(Loopback.post(adminPort, "/-/reload").status()).isEqualTo(200);
      eventually(
          () -> assertThat(rollups().text()).doesNotContain("prometheus_build_info{", "\nup{"));
    }
  }

  private void startPrometheus(Workspace workspace) {
    List<String> command =
        List.of(
            System.getenv("WEIR_TEST_PROMETHEUS"),
            "--config.file=" + workspace.write("prometheus.yaml", "{}\n"),
            "--storage.tsdb.path=" + workspace.path("prometheus"),
            "--web.listen-address=" + Loopback.address(prometheusPort));
    workspace.start("prometheus", command, Map.of()).awaitReady(prometheusPort, "/-/ready");
  }

  private String writeConfig(Workspace workspace, String jobs) {
    String config =
        "{listen: {admin: '%s'}, data_dir: '%s', interval: 1s, scrape: {jobs: %s}}"
            .formatted(Loopback.address(adminPort), workspace.path("data"), jobs);
    return workspace.write("weir.yaml", config).toString();
  }

  private void request(int times) {
    for (int i = 0; i < times; i++) {
      assertThat(Loopback.get(prometheusPort, "/api/v1/labels").status()).isEqualTo(200);
    }
  }

  private MetricsPage rollups() {
    return new MetricsPage(Loopback.get(adminPort, "/rollups").body());
  }
}
