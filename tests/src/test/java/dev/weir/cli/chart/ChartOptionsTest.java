package dev.weir.cli.chart;

import static dev.weir.cli.chart.Release.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.RemoteWriteConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The values by which a platform team fits the chart into its cluster. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
class ChartOptionsTest {
  private static final String EVERYTHING = "--values=helm/tests/everything.yaml";
  private static final String SIZE = " --set=aggregator.storage.size=";

  @Test
  void commonLabelsAreOnEveryObjectAndPodButInNothingImmutable() {
    Release release = Release.render(EVERYTHING + " --set=nodeRouter.enabled=true");

    assertThat(release.objects())
        .filteredOn(object -> !object.at("/metadata/name").asText().equals("weir-templated"))
        .allSatisfy(
            object -> {
              assertLabelled(object);
              if (object.at("/spec/template").isObject()) {
                assertLabelled(object.at("/spec/template"));
              }
              assertThat(object.at("/spec/selector") + "" + object.at("/spec/volumeClaimTemplates"))
                  .doesNotContain("cost-centre");
            });
  }

  @Test
  void anObjectsOwnLabelsWinOverCommonOnes() {
    Release release = Release.render(EVERYTHING + " --set=commonLabels.release=ours");

    assertThat(release.get("ServiceMonitor", "weir").at("/metadata/labels/release").asText())
        .isEqualTo("prometheus");
    assertThat(release.get("PrometheusRule", "weir").at("/metadata/labels/release").asText())
        .isEqualTo("ours");
  }

  @Test
  void extraObjectIsATemplateOnlyWhenItIsAString() {
    Release release = Release.render(EVERYTHING);

    assertThat(release.get("ConfigMap", "plain").at("/data/text").asText())
        .isEqualTo("{{ $labels.job }}");
    assertThat(release.get("ConfigMap", "weir-templated").has("data")).isFalse();
  }

  @Test
  void extraContainersGoToTheirOwnTierAfterWeirs() {
    Release release = Release.render(EVERYTHING + " --set=nodeRouter.enabled=true");
    JsonNode nodePod = release.all("DaemonSet").get(0).at("/spec/template");

    assertThat(release.routerPod().at("/spec/containers/1/name").asText()).isEqualTo("proxy");
    assertThat(release.aggregatorPod().at("/spec/initContainers/0/name").asText())
        .isEqualTo("restore");
    assertThat(release.routerPod().get("spec").has("initContainers")).isFalse();
    assertThat(release.aggregatorPod().at("/spec/containers")).hasSize(1);
    assertThat(nodePod.at("/spec/containers")).hasSize(1);
  }

  @Test
  void serviceMonitorAndAlertsTakeTheirValues() {
    Release release = Release.render(EVERYTHING);
    JsonNode endpoint = release.get("ServiceMonitor", "weir").at("/spec/endpoints/0");

    assertThat(release.get("Service", "weir").at("/spec/externalTrafficPolicy").asText())
        .isEqualTo("Local");
    assertThat(endpoint.at("/relabelings/0/targetLabel").asText()).isEqualTo("node");
    assertThat(endpoint.at("/metricRelabelings/0/action").asText()).isEqualTo("drop");
    assertThat(release.get("PrometheusRule", "weir").findParents("alert"))
        .isNotEmpty()
        .allSatisfy(
            rule ->
                assertThat(rule.at("/annotations/runbook_url").asText())
                    .startsWith("https://docs.example/weir/operating#alerts")
                    .endsWith(rule.get("alert").asText()));
  }

  @ParameterizedTest
  @CsvSource({"500M, 237", "1Gi, 510", "4.5Gi, 2302", "5Gi, 5120", "10Gi, 5120"})
  void defaultBudgetsShrinkOnlyForAVolumeThatCannotHoldThem(String size, long mebibytes) {
    assertThat(budgets(STORE + SIZE + size) >> 20).isEqualTo(mebibytes);
  }

  /** This also holds the chart's copy of the defaults to Weir's own. */
  @Test
  void budgetsMayFillTheVolumeButNotExceedIt() {
    String queue = STORE + ",remoteWrite.options.max_queue_bytes=";

    assertThat(budgets(queue + "6GiB")).isEqualTo(10L << 30);
    assertThat(refusal(queue + ((6L << 30) + 1))).contains("exceeds the aggregators' volume");
    assertThat(budgets(queue + "30GiB,aggregator.storage.resizedTo=50Gi")).isEqualTo(34L << 30);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          aggregator.storage.size=1Gi,remoteWrite.options.max_queue_bytes=8GiB   | max_queue_bytes 8192MiB
          config.aggregator.max_log_bytes=7.5gib                                 | max_log_bytes 7680MiB
          config.aggregator.max_hint_bytes=1T                                    | volume of 10Gi
          config.remote_write[0].url=http://b,config.remote_write[0].max_queue_bytes=6GiB | add up to 11264MiB
          router.service.externalTrafficPolicy=Local                             | NodePort or LoadBalancer
          router.service.externalTrafficPolicy=local                             | externalTrafficPolicy
          commonLabels.app\\.kubernetes\\.io/name=x                              | which the chart sets
          commonLabels.team=a/b                                                  | team
          router.sidecars[0].name=a                                              | image
          extraObjects[0].kind=ConfigMap                                         | apiVersion
          """)
  void refusesAMistakeAndNamesIt(String values, String message) {
    assertThat(refusal(STORE + "," + values)).contains(message);
  }

  private static void assertLabelled(JsonNode object) {
    assertThat(object.at("/metadata/labels/cost-centre")).as("%s", object).hasToString("\"0042\"");
  }

  private static long budgets(String options) {
    Config config = ConfigLoader.parse(Release.render(options).configFile());
    return config.aggregator().maxLogBytes()
        + config.aggregator().maxHintBytes()
        + config.remoteWrite().stream().mapToLong(RemoteWriteConfig::maxQueueBytes).sum();
  }

  private static String refusal(String options) {
    Program run = Release.helm("template weir helm " + options);
    assertThat(run.status()).isNotZero();
    return run.errors();
  }
}
