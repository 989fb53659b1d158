package dev.weir.cli.chart;

import static dev.weir.cli.chart.Release.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.ScrapeJob;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
class NodeRouterTest {
  private static final String SCRAPING = "--values=helm/tests/scraping.yaml";
  private static final String NAME = "weir-node-router";

  @ParameterizedTest
  @ValueSource(
      strings = {
        SCRAPING,
        "--values=helm/tests/everything.yaml --set=nodeRouter.enabled=true,nodeRouter.hostPorts=true"
      })
  void isValidAndHasWhatRoutersHave(String values) throws Exception {
    Release release = Release.render(values);

    for (JsonNode object : release.objects()) {
      if (!object.get("apiVersion").asText().startsWith("monitoring.coreos.com/")) {
        Models.check(object);
      }
    }
    for (String field : List.of("securityContext", "readinessProbe", "image")) {
      String path = "/spec/containers/0/" + field;
      assertThat(nodePod(release).at(path)).isEqualTo(release.routerPod().at(path));
    }
    assertThat(nodePod(release).findValues("secret"))
        .isEqualTo(release.routerPod().findValues("secret"));
    assertThat(nodePod(release).findValues("hostPort").isEmpty())
        .isEqualTo(values.equals(SCRAPING));
  }

  @Test
  void nodeRoutersScrapeTheirPodsAndTheDeploymentDividesTheStaticTargets() {
    Release release = Release.render(SCRAPING);
    Config shared = ConfigLoader.parse(release.configFile());
    String file = release.get("ConfigMap", NAME).at("/data/weir.yaml").asText();
    Config node = ConfigLoader.parse("weir.yaml", file, Map.of("WEIR_NODE", "node-1"));

    assertThat(nodePod(release).findValue("configMap").get("name").asText()).isEqualTo(NAME);
    assertThat(nodePod(release).findValuesAsText("fieldPath")).contains("spec.nodeName");
    assertThat(node.pods().scope().node()).contains("node-1");
    assertThat(node.scrape().pods().enabled()).isTrue();
    assertThat(node.scrape().jobs())
        .allMatch(job -> job.groups().isEmpty())
        .map(ScrapeJob::name)
        .containsExactly("both", "api");
    assertThat(shared.scrape().pods().enabled()).isFalse();
    String selector = shared.scrape().sharing().pods().orElseThrow().selector().orElseThrow();
    Map<String, String> labels = Splitter.on(',').withKeyValueSeparator('=').split(selector);
    assertThat(selects(labels, release.routerPod())).isTrue();
    assertThat(selects(labels, nodePod(release))).isFalse();
    assertThat(selects(labels, release.aggregatorPod())).isFalse();
    assertThat(release.get("Role", "weir").at("/rules/1/resources/0").asText()).isEqualTo("pods");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "scrape.jobs[0].job_name=a,config.scrape.jobs[0].file_sd_configs[0].files[0]=/a.json",
        "scrape.jobs[0].job_name=a,config.scrape.jobs[0].dns_sd_configs[0].names[0]=a.example",
        "scrape_configs[0].job_name=a,config.scrape_configs[0].static_configs[0].targets[0]=a:1"
      })
  void targetsFromFilesDnsAndPastedJobsAreDividedToo(String job) {
    Release release =
        Release.render(Release.STORE + " --set=nodeRouter.enabled=true,config." + job);
    Config shared = ConfigLoader.parse(release.configFile());
    String file = release.get("ConfigMap", NAME).at("/data/weir.yaml").asText();
    Config node = ConfigLoader.parse("weir.yaml", file, Map.of("WEIR_NODE", "node-1"));

    assertThat(shared.scrape().jobs()).hasSize(1);
    assertThat(shared.scrape().sharing().pods()).isPresent();
    assertThat(release.get("Role", "weir").findValues("resources").toString()).contains("pods");
    assertThat(node.scrape().jobs()).isEmpty();
  }

  @Test
  void trafficStaysOnTheNodeAndUnderTheRoutersPolicy() {
    Release release = Release.render(SCRAPING);
    JsonNode service = release.get("Service", "weir-node").get("spec");
    JsonNode policy = release.get("NetworkPolicy", NAME).get("spec");

    assertThat(service.get("internalTrafficPolicy").asText()).isEqualTo("Local");
    assertThat(service.get("selector"))
        .isEqualTo(nodePod(release).at("/metadata/labels"))
        .isEqualTo(policy.at("/podSelector/matchLabels"));
    assertThat(policy.get("ingress"))
        .isEqualTo(release.get("NetworkPolicy", "weir-router").at("/spec/ingress"));
  }

  @Test
  void onlyNodeRoutersMayListPodsAndOnlyWhereTheyFollowThem() {
    Release everywhere = Release.render(SCRAPING);
    Release narrowed = Release.render(SCRAPING + " --set=config.pods.namespaces={shop}");

    assertThat(everywhere.get("ClusterRole", "metrics:weir-pods").get("rules").toString())
        .isEqualTo(
            "[{'apiGroups':[''],'resources':['pods'],'verbs':['list','watch']}]"
                .replace('\'', '"'));
    assertThat(everywhere.get("ClusterRoleBinding", "metrics:weir-pods").at("/subjects/0/name"))
        .isEqualTo(nodePod(everywhere).at("/spec/serviceAccountName"))
        .isNotEqualTo(everywhere.routerPod().at("/spec/serviceAccountName"));
    assertThat(narrowed.all("ClusterRole")).isEmpty();
    assertThat(narrowed.get("RoleBinding", "metrics:weir-pods").at("/metadata/namespace").asText())
        .isEqualTo("shop");
  }

  @ParameterizedTest
  @CsvSource({
    "config.scrape.defaults.scrape_interval=5s, false",
    "config.pods.labels.team=team,              false",
    "config.pods.selector=tier,                 true"
  })
  void restartsOnlyForWhatNoReloadChanges(String value, boolean restarts) {
    Release before = Release.render(SCRAPING);
    Release after = Release.render(SCRAPING + " --set=" + value);

    assertThat(!nodePod(after).equals(nodePod(before))).isEqualTo(restarts);
    assertThat(after.pods()).isEqualTo(before.pods());
  }

  @ParameterizedTest
  @CsvSource({
    "nodeRouter.replicas=2,           replicas",
    "nodeRouter.enrich={scrape},      enrich",
    "config.scrape.pods.enabled=true, use nodeRouter.enabled",
    "config.pods.enrich={statsd},     use nodeRouter.enabled",
    "config.scrape.sharing.self=a,    is set by the chart"
  })
  void refusesAMistakeAndNamesIt(String value, String message) {
    Program run = Release.helm("template weir helm " + STORE + " --set=" + value);

    assertThat(run.status()).isNotZero();
    assertThat(run.errors()).contains(message);
  }

  private static JsonNode nodePod(Release release) {
    return release.all("DaemonSet").get(0).at("/spec/template");
  }

  private static boolean selects(Map<String, String> labels, JsonNode pod) {
    return labels.entrySet().stream()
        .allMatch(
            label ->
                pod.at("/metadata/labels").path(label.getKey()).asText().equals(label.getValue()));
  }
}
