package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.cli.chart.Program;
import dev.weir.common.Http;
import dev.weir.common.tls.TestCertificate;
import dev.weir.common.tls.TlsConfig;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/**
 * promtool reads a Prometheus through {@code weir run}, with TLS and a password, and {@code weir
 * impact} learns of it.
 */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMTOOL", matches = ".+")
@Timeout(600)
class GatewayEndToEndTest {
  private static final String WEIR =
      """
      listen: {admin: '127.0.0.1:%d', query: '127.0.0.1:%d'}
      data_dir: '%s'
      tls: {query: {cert_file: '%s', key_file: '%s'}}
      auth: {senders: [{basic_auth: {username: me, password: secret}}]}
      query:
        url: http://127.0.0.1:%d
        derived_metrics: [{name: alive, queries: [{expr: 'max by (instance) (up{$job})', variables: {job: ''}}]}]
        derived_labels: [{label: app, from: [{source_label: job}]}]
      """;

  private final int store = Loopback.freePort();
  private final int admin = Loopback.freePort();
  private final int gateway = Loopback.freePort();
  private Path authority;

  @Test
  void realClientIsServedAndRememberedOverARestart(@TempDir Path folder) throws Exception {
    var certificate = TestCertificate.create(folder, "gateway", "EC");
    TlsConfig tls = certificate.install(folder, certificate);
    try (var workspace = Workspace.temporary()) {
      startPrometheus(workspace);
      authority = tls.caFile().orElseThrow();
      String file =
          workspace
              .write(
                  "weir.yaml",
                  WEIR.formatted(
                      admin,
                      gateway,
                      workspace.path("data"),
                      tls.certFile().orElseThrow(),
                      tls.keyFile().orElseThrow(),
                      store))
              .toString();
      Child weir = startWeir(workspace, file);

      eventually(
          () ->
              assertThat(promtool("instant", "2 * cumsum(alive{app='', job='self'})"))
                  .contains("=> 2 @"));
      assertThat(promtool("labels", "app")).isEqualTo("self\n");
      assertThat(promtool("series", "--match=up{app='self'}")).contains("app=\"self\"");
      assertThat(promtool("range", "--step=1s", "head_max(up, 1)")).contains("1 @[");
      assertThat(new Http(admin).get("/api/v1/gateways").body()).contains("head_max(up, 1)");
      weir.terminate();
      startWeir(workspace, file);

      Program impact =
          Program.run(Jvm.weir("impact", "--config", file, "--url", Loopback.url(admin, "")));
      assertThat(impact.status()).as(impact.errors()).isOne();
      assertThat(impact.output()).contains("removes the label instance", "recorded");
      assertThat(impact.errors()).contains("has been watching for");
    }
  }

  private void startPrometheus(Workspace workspace) {
    String scraping =
        "scrape_configs: [{job_name: self, scrape_interval: 1s, static_configs: [{targets: ['%s']}]}]";
    List<String> command =
        List.of(
            System.getenv("WEIR_TEST_PROMETHEUS"),
            "--config.file="
                + workspace.write("prometheus.yml", scraping.formatted(Loopback.address(store))),
            "--storage.tsdb.path=" + workspace.path("tsdb"),
            "--web.listen-address=" + Loopback.address(store));
    workspace.start("prometheus", command, Map.of()).awaitReady(store, "/-/ready");
  }

  private Child startWeir(Workspace workspace, String file) {
    Child weir = workspace.start("weir", Jvm.weir("run", "--config", file), Map.of());
    weir.awaitReady(admin, "/-/ready");
    return weir;
  }

  private String promtool(String kind, String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "env",
                "SSL_CERT_FILE=" + authority,
                System.getenv("WEIR_TEST_PROMTOOL"),
                "query",
                kind,
                "https://me:secret@127.0.0.1:" + gateway));
    command.addAll(List.of(arguments));
    return Program.run(command).success();
  }
}
