package dev.weir.cli.chart;

import static dev.weir.cli.chart.Release.STORE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
class ChartSecurityTest {
  private static final String SECURED = "--values=helm/tests/secured.yaml";
  private static final String MOUNT = "/etc/weir-secrets/";

  @Test
  void everyInstallGetsAClusterTokenOfItsOwn() throws IOException {
    Release release = Release.render(STORE);

    assertThat(ConfigLoader.parse(release.configFile()).auth().cluster()).isPresent();
    assertThat(token(release)).hasSizeGreaterThan(40).isNotEqualTo(token(Release.render(STORE)));
    assertThat(Release.parse(Files.readString(Program.ROOT.resolve("k8s/weir.yaml"))).all("Secret"))
        .isEmpty();
  }

  @Test
  void upgradeKeepsTheInstalledToken(@TempDir Path folder) throws IOException {
    Map<String, String> answers =
        Map.of(
            "/version",
            "{'major':'1','minor':'33','gitVersion':'v1.33.0'}",
            "/api/v1",
            "{'kind':'APIResourceList','groupVersion':'v1','resources':"
                + "[{'name':'secrets','kind':'Secret','namespaced':true,'verbs':['get']}]}",
            "/api/v1/namespaces/metrics/secrets/weir-cluster",
            "{'apiVersion':'v1','kind':'Secret','data':{'token':'a2VwdA=='}}");
    HttpServer api = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    api.createContext(
        "/",
        exchange -> {
          String answer = answers.get(exchange.getRequestURI().getPath());
          exchange.getResponseHeaders().set("Content-Type", "application/json");
          exchange.sendResponseHeaders(answer == null ? 404 : 200, 0);
          exchange
              .getResponseBody()
              .write((answer == null ? "" : answer).replace('\'', '"').getBytes(UTF_8));
          exchange.close();
        });
    api.start();
    try {
      String kubeconfig =
          """
          current-context: mock
          contexts: [{name: mock, context: {cluster: mock}}]
          clusters: [{name: mock, cluster: {server: 'http://127.0.0.1:%d'}}]
          """
              .formatted(api.getAddress().getPort());
      Path file = Files.writeString(folder.resolve("kubeconfig"), kubeconfig);

      assertThat(token(Release.render(STORE + " --dry-run=server --kubeconfig=" + file)))
          .isEqualTo("a2VwdA==");
    } finally {
      api.stop(0);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {STORE, SECURED})
  void routersHaveExactlyTheFilesThatTheConfigurationNames(String values) {
    Release release = Release.render(values);
    List<String> named =
        Pattern.compile("(?<=" + MOUNT + ")\\S+")
            .matcher(release.configFile())
            .results()
            .map(MatchResult::group)
            .distinct()
            .toList();

    assertThat(files(release.routerPod())).containsExactlyInAnyOrderElementsOf(named);
  }

  @Test
  void valuesProtectEveryPortAndMonitoringStillGetsIn() {
    Release release = Release.render(SECURED);
    Config config = ConfigLoader.parse(release.configFile());
    JsonNode endpoint = release.get("ServiceMonitor", "weir").at("/spec/endpoints/0");

    assertThat(config.tls().byListener())
        .containsOnlyKeys("otlp_grpc", "http", "statsd_tcp", "admin");
    assertThat(config.tls().cluster().orElseThrow().serverName())
        .contains("weir-aggregator.metrics.svc");
    assertThat(config.auth().senders().get(0).tenants()).containsExactly("shop");
    assertThat(config.auth().senders().get(1).username()).contains("billing");
    assertThat(config.auth().admin()).hasSize(1);
    assertThat(config.tenant().fallback()).contains("anonymous");
    assertThat(release.all("Secret")).isEmpty();
    assertThat(files(release.aggregatorPod()))
        .contains("ours/cluster", "admin/token", "cluster-tls/ca.crt", "weir-tls/tls.key")
        .noneMatch(file -> file.startsWith("senders"));
    for (JsonNode pod : release.pods()) {
      assertThat(pod.findValuesAsText("scheme")).containsExactly("HTTPS", "HTTPS", "HTTPS");
    }
    assertThat(endpoint.get("scheme").asText()).isEqualTo("https");
    assertThat(endpoint.at("/authorization/credentials/name").asText()).isEqualTo("admin");
    assertThat(endpoint.at("/tlsConfig/ca/secret/name").asText()).isEqualTo("weir-tls");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          security.senders.credentials[0].bearerToken=inline                           | bearerToken
          security.senders.credentials[0].username=u                                   | passwordSecret
          security.senders.tlsSecret=                                                  | needs security.senders.tlsSecret
          security.cluster.token=false                                                 | does nothing
          security.admin.clientCaSecret.name=a,security.admin.clientCaSecret.key=b     | needs a cert
          config.auth.cluster.bearer_token=inline                                      | use security
          """)
  void refusesAMistakeAndNamesIt(String value, String message) {
    Program run = Release.helm("template weir helm " + SECURED + " --set=" + value);

    assertThat(run.status()).isNotZero();
    assertThat(run.errors()).contains(message);
  }

  private static String token(Release release) {
    return release.get("Secret", "weir-cluster").at("/data/token").asText();
  }

  private static List<String> files(JsonNode pod) {
    assertThat(pod.findValuesAsText("mountPath")).contains("/etc/weir-secrets");
    return pod.at("/spec/volumes").findValuesAsText("path");
  }
}
