package dev.weir.cli.chart;

import static dev.weir.cli.chart.Release.STORE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.cli.Jvm;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
class ChartTest {
  private static final String EVERYTHING = "--values=helm/tests/everything.yaml";

  @ParameterizedTest
  @ValueSource(
      strings = {
        STORE,
        EVERYTHING,
        "--values=helm/tests/least.yaml",
        "--values=helm/tests/secured.yaml",
        STORE
            + ",remoteWrite.username=u,remoteWrite.passwordSecret.name=s"
            + ",remoteWrite.passwordSecret.key=k",
      })
  void lintsAndGivesValidManifestsAndConfiguration(String values, @TempDir Path folder)
      throws Exception {
    Release.helm("lint --strict helm " + values).success();
    Release release = Release.render(values);

    assertThat(release.pods()).noneMatch(JsonNode::isMissingNode);
    for (JsonNode object : release.objects()) {
      if (!object.get("apiVersion").asText().startsWith("monitoring.coreos.com/")) {
        Models.check(object);
      }
    }
    Path file = Files.writeString(folder.resolve("weir.yaml"), release.configFile());
    Program.run(Jvm.weir("check", "--config", file.toString())).success();
  }

  @ParameterizedTest
  @ValueSource(strings = {"replica", "replicas"})
  void modelCheckNoticesAnUnknownFieldAndAWrongType(String field) {
    JsonNode set = Release.render(STORE).all("StatefulSet").get(0);
    ((ObjectNode) set.get("spec")).put(field, "3");

    assertThatThrownBy(() -> Models.check(set)).hasMessageContaining(field);
  }

  @Test
  void plainManifestsAreWhatTheChartRenders() {
    assertThat(Program.ROOT.resolve("k8s/weir.yaml"))
        .as("run k8s/render > k8s/weir.yaml")
        .hasContent(Program.run(List.of("k8s/render")).success());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          remoteWrite.url=                      | remoteWrite.url is required
          remoteWrite.url=mimir:8080            | url
          remotewrite.url=http://a              | remotewrite
          aggregator.replicaCount=5             | replicaCount
          aggregator.replicas=0                 | replicas
          aggregator.storage.size=10GB          | size
          router.autoscaling.enable=true        | enable
          router.ports.http=8480                | http
          router.ports.statsdTcp=4318           | are both 4318/TCP
          remoteWrite.tenant=a/b                | tenant
          remoteWrite.bearerTokenSecret.name=s  | key
          remoteWrite.username=u                | go together
          config.listen.http=:1                 | use router.ports
          config.aggregator.handover_timeout=1h | use handoverTimeoutSeconds
          config.aggregator.takeover_after=180  | is not a duration
          serviceAccount.create=false           | serviceAccount.name is required
          """)
  void refusesAMistakeAndNamesIt(String value, String message) {
    Program run = Release.helm("template weir helm " + STORE + " --set=" + value);

    assertThat(run.status()).isNotZero();
    assertThat(run.errors()).contains(message);
  }

  @ParameterizedTest
  @CsvSource({
    "aggregator.replicas=7,             false, false",
    "router.replicas=7,                 false, false",
    "config.rules[0].by[0]=job,         false, false",
    "config.drop_labels[0]=pod,         false, false",
    "config.tenant.label=team,          false, false",
    "security.senders.tlsSecret=tls,    true,  false",
    "security.cluster.tlsSecret=tls,    true,  true",
    "router.ports.statsdTcp=8125,       true,  false",
    "remoteWrite.options.timeout=5s,    false, true",
    "config.limits.max_connections=100, true,  true",
    "config.aggregator.takeover_after=5m, true, true",
  })
  void restartsPodsOnlyForWhatNoReloadChanges(String value, boolean routers, boolean aggregators) {
    Release before = Release.render(STORE);
    Release after = Release.render(STORE + " --set=" + value);

    assertThat(after.withoutSecrets()).isNotEqualTo(before.withoutSecrets());
    assertThat(!after.routerPod().equals(before.routerPod())).isEqualTo(routers);
    assertThat(!after.aggregatorPod().equals(before.aggregatorPod())).isEqualTo(aggregators);
  }

  @Test
  void ringNamesThePodsThatTheRoleMayWatch() {
    Release release = Release.render(STORE);
    var set = ConfigLoader.parse(release.configFile()).kubernetes().statefulSet().orElseThrow();
    String serviceName = release.get("StatefulSet", set.name()).at("/spec/serviceName").asText();
    JsonNode service = release.get("Service", serviceName).get("spec");

    assertThat(set.address(2))
        .isEqualTo(
            "%s-2.%s.metrics.svc.cluster.local:%s",
            set.name(), serviceName, service.at("/ports/1/port"));
    assertThat(service.get("publishNotReadyAddresses").asBoolean()).isTrue();
    assertThat(release.get("Role", "weir").get("rules").toString())
        .isEqualTo(
            ("[{'apiGroups':['apps'],'resources':['statefulsets'],'resourceNames':['%s'],'verbs':['list','watch']},"
                    + "{'apiGroups':['coordination.k8s.io'],'resources':['leases'],'verbs':['get','create','update']}]")
                .replace('\'', '"'),
            set.name());
  }

  @ParameterizedTest
  @CsvSource({
    "aggregator.replicas=3,                                       PT3M, true",
    "config.aggregator.takeover_after=10m,                        PT10M, true",
    "config.aggregator.takeover_after=never,                      , false",
    "rbac.create=false,                                           , false",
    "'rbac.create=false,config.aggregator.takeover_after=1m',     PT1M, false",
  })
  void takeoverIsOnWhereTheChartCanGrantItsLeases(String value, Duration after, boolean granted) {
    Release release = Release.render(STORE + " --set=" + value);

    assertThat(release.configFile()).as("what the first release reads").doesNotContain("takeover");
    for (JsonNode pod : release.pods()) {
      Map<String, String> environment = new HashMap<>();
      pod.at("/spec/containers/0/env")
          .forEach(each -> environment.put(each.get("name").asText(), each.get("value").asText()));
      Config config = ConfigLoader.parse("weir.yaml", release.configFile(), environment);
      assertThat(config.aggregator().takeoverAfter()).isEqualTo(Optional.ofNullable(after));
    }
    assertThat(release.all("Role").toString().contains("leases")).isEqualTo(granted);
  }

  @Test
  void gracePeriodOutlastsAHandover() {
    Release release = Release.render(EVERYTHING);
    Config config = ConfigLoader.parse(release.configFile());
    Duration drains = config.aggregator().shutdownTimeout().multipliedBy(2);

    assertThat(release.aggregatorPod().at("/spec/terminationGracePeriodSeconds").asLong())
        .isGreaterThan(config.aggregator().handoverTimeout().plus(drains).toSeconds());
  }

  @Test
  void podsAreUnprivilegedAndOnlyAggregatorsGetTheStoresSecrets() {
    Release release = Release.render(EVERYTHING);

    for (JsonNode pod : release.pods()) {
      JsonNode container = pod.at("/spec/containers/0");
      assertThat(pod.at("/spec/securityContext/runAsNonRoot").asBoolean()).isTrue();
      assertThat(container.at("/securityContext/readOnlyRootFilesystem").asBoolean()).isTrue();
      assertThat(container.get("volumeMounts").findValuesAsText("mountPath")).contains("/tmp");
    }
    assertThat(release.aggregatorPod().findValues("secret").toString()).contains("mimir-ca");
    assertThat(release.routerPod().findValues("secret").toString()).doesNotContain("mimir");
  }

  @ParameterizedTest
  @CsvSource({
    "u:s3cret@store/push,          true",
    "u:s3cret/#1@store/push,       true",
    "u:${WORD:s3cret}@store/push,  true",
    "u:s3cret@store/${PATH}@x,     true",
    "u:${WORD}@store/push,         false",
    "u@store/push,                 false",
    "store:8080/push/team@example, false",
  })
  void refusesAPasswordInTheStoresUrlWithoutRepeatingIt(String url, boolean refused) {
    Program run = Release.helm("template weir helm --set=remoteWrite.url=https://" + url);

    assertThat(run.status() != 0).isEqualTo(refused);
    assertThat(run.errors().contains("use remoteWrite.username")).isEqualTo(refused);
    assertThat(run.output() + run.errors()).doesNotContain("s3cret");
  }

  @Test
  void spreadCountsTheTiersOwnPodsUnlessToldOtherwise() {
    String selector = "/spec/topologySpreadConstraints/0/labelSelector";
    Release release =
        Release.render(
            EVERYTHING
                + " --set=router.topologySpreadConstraints[0].labelSelector.matchLabels.team=a");

    assertThat(release.aggregatorPod().at(selector))
        .isEqualTo(release.all("StatefulSet").get(0).at("/spec/selector"));
    assertThat(release.routerPod().at(selector)).hasToString("{\"matchLabels\":{\"team\":\"a\"}}");
  }

  @Test
  void longReleaseNamesStayValidAndDistinct() {
    List<String> names = new ArrayList<>();
    for (String end : List.of("a", "b")) {
      String yaml = Release.helm("template " + "x".repeat(52) + end + " helm " + STORE).success();
      names.add(Release.parse(yaml).all("StatefulSet").get(0).at("/metadata/name").asText());
    }

    assertThat(names).doesNotHaveDuplicates().allMatch(name -> name.length() <= 52);
  }

  @Test
  void alertsLookOnlyAtTheirOwnRelease() {
    JsonNode rule =
        Release.render(EVERYTHING + " --set=fullnameOverride=eu").get("PrometheusRule", "eu");

    assertThat(rule.findValuesAsText("expr"))
        .isNotEmpty()
        .allMatch(expr -> expr.contains("namespace=\"metrics\", job=~\"eu-"))
        .noneMatch(expr -> expr.contains("\"weir-"));
  }
}
