package dev.weir.cli.chart;

import static dev.weir.cli.chart.Release.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
class GatewayChartTest {
  private static final String ENABLED =
      " --set=gateway.enabled=true,gateway.url=https://store/prometheus";
  private static final String NAME = "weir-gateway";

  @ParameterizedTest
  @ValueSource(
      strings = {STORE, "--values=helm/tests/everything.yaml", "--values=helm/tests/secured.yaml"})
  void isValidAndMountsEveryFileThatItNames(String values) throws Exception {
    Release release =
        Release.render(
            values
                + ENABLED
                + ",gateway.username=u,gateway.passwordSecret.name=s,gateway.passwordSecret.key=k");

    for (JsonNode object : release.objects()) {
      if (object.at("/metadata/name").asText().matches("weir-(gateway|query)")) {
        Models.check(object);
      }
    }
    JsonNode pod = pod(release);
    assertThat(pod.at("/spec/containers/0/args/0").asText()).isEqualTo("gateway");
    assertThat(pod.toString()).doesNotContain("\"router\"");
    assertThat(pod.findValue("configMap").get("name").asText()).isEqualTo(NAME);
    List<String> mounted = pod.at("/spec/volumes").findValuesAsText("path");
    assertThat(file(release).lines().filter(line -> line.contains("/etc/weir-")))
        .isNotEmpty()
        .allMatch(line -> mounted.stream().anyMatch(line::endsWith));
    assertThat(release.configFile()).doesNotContain("store/prometheus");
  }

  @Test
  void gatewaysShareTheRatesAndTheRoutersKnowEach() {
    Release release =
        Release.render(STORE + ENABLED + ",gateway.replicas=3,config.query.limits.grace=1m");
    Config gateway = ConfigLoader.parse(file(release));

    assertThat(gateway.query().limits().gateways()).isEqualTo(3);
    assertThat(gateway.query().limits().grace()).hasMinutes(1);
    assertThat(gateway.listen().query().orElseThrow().port())
        .isEqualTo(release.get("Service", "weir-query").at("/spec/ports/0/port").asInt());
    assertThat(ConfigLoader.parse(release.configFile()).impact().gateways())
        .map(one -> one.url().getHost())
        .hasSize(3)
        .contains("weir-gateway-2.weir-gateway.metrics.svc.cluster.local");
  }

  @Test
  void sendersCertificateAndCredentialsGuardIt() {
    Config gateway =
        ConfigLoader.parse(file(Release.render("--values=helm/tests/secured.yaml" + ENABLED)));

    assertThat(gateway.tls().of("query")).isPresent();
    assertThat(gateway.auth().senders()).isNotEmpty();
  }

  @Test
  void turningItOnOrChangingItRestartsNothingElse() {
    Release before = Release.render(STORE + ENABLED);
    Release after =
        Release.render(STORE + ENABLED + ",gateway.replicas=5,config.query.on_removed=error");

    assertThat(after.pods()).isEqualTo(Release.render(STORE).pods());
    assertThat(pod(after)).isEqualTo(pod(before));
  }

  @ParameterizedTest
  @CsvSource({
    "gateway.url=, gateway.url is required",
    "gateway.url=http://u:p@store, has credentials",
    "gateway.username=u, go together",
    "config.query.url=http://store, use gateway.url",
  })
  void mistakeStopsTheInstall(String value, String message) {
    Program run = Release.helm("template weir helm " + STORE + ENABLED + " --set=" + value);

    assertThat(run.status()).isNotZero();
    assertThat(run.errors()).contains(message);
  }

  private static String file(Release release) {
    return release.get("ConfigMap", NAME).at("/data/weir.yaml").asText();
  }

  private static JsonNode pod(Release release) {
    return release.get("StatefulSet", NAME).at("/spec/template");
  }
}
