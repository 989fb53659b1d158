package dev.weir.cli.chart;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.cli.Jvm;
import dev.weir.cli.kubernetes.MockApiServer;
import dev.weir.cli.kubernetes.Pods;
import dev.weir.common.drop.DropReason;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** Keeps the alerts and the dashboard true to the product. */
class MonitoringTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void queriesUseOnlyMetricsThatTheirTierHas() throws Exception {
    String router;
    String aggregator;
    try (var sink = CheckingSink.start();
        var api = new MockApiServer(1);
        var pods =
            new Pods(
                api.ringKeys(),
                "interval: 1s\nrules: [{by: [job]}]\npools: {series: 1000}\n"
                    + sink.remoteWriteYaml())) {
      pods.start("router", "weir-0");

      eventually(() -> assertThat(pods.metrics("weir-0").text()).contains("{pool="));
      router = pods.metrics("router").text();
      aggregator = pods.metrics("weir-0").text();
    }
    String both = router + aggregator + gatewayMetrics();

    for (String query : queries()) {
      String page =
          query.contains("\"weir-router\"")
              ? router
              : query.contains("\"weir-aggregator\"") ? aggregator : both;
      assertThat(find("(\\w+)\\{", query))
          .as(query)
          .isNotEmpty()
          .isSubsetOf(find("(?m)^(\\w+)", page));
      assertThat(find("by \\((\\w+)\\)", query)).as(query).isSubsetOf(find("(\\w+)=\"", page));
    }
  }

  @Test
  void alertsNameOnlyDropReasonsThatExist() throws IOException {
    List<String> named = find("reason[=!]~\"(.*?)\"", String.join("\n", queries()));

    assertThat(named.stream().flatMap(reasons -> Arrays.stream(reasons.split("\\|"))))
        .isNotEmpty()
        .isSubsetOf(Arrays.stream(DropReason.values()).map(DropReason::label).toList());
  }

  @Test
  void everyAlertIsTestedAndExplained() throws IOException {
    List<String> names = yaml("helm/files/alerts.yaml").findValuesAsText("alert");

    assertThat(yaml("helm/tests/alerts.yaml").findValuesAsText("alertname"))
        .hasSameElementsAs(names);
    assertThat(find("(?m)^\\| `(Weir\\w+)`", read("docs/operating.md"))).isEqualTo(names);
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMTOOL", matches = ".+")
  void alertsFireWhenTheyShouldAndEveryQueryParses(@TempDir Path folder) throws IOException {
    String promtool = System.getenv("WEIR_TEST_PROMTOOL");
    Program.run(List.of(promtool, "test", "rules", "helm/tests/alerts.yaml")).success();

    var rules =
        queries().stream()
            .map(query -> Map.of("record", "q", "expr", query.replace("$__rate_interval", "1m")))
            .toList();
    Path file = folder.resolve("queries.json");
    JSON.writeValue(
        file.toFile(), Map.of("groups", List.of(Map.of("name", "all", "rules", rules))));
    Program.run(List.of(promtool, "check", "rules", "--lint=none", file.toString())).success();
  }

  /** After one query, which needs no store to be counted. */
  private static String gatewayMetrics() throws Exception {
    try (var workspace = Workspace.temporary()) {
      String settings =
          "query: {url: '%s', limits: {selectors_per_second: 1}}"
              .formatted(Loopback.url(Loopback.freePort(), ""));
      var gateway = WeirProcess.gateway(workspace, new Launcher(Jvm.weir(), Map.of()), settings);
      gateway.start();
      Loopback.get(gateway.port(Listener.QUERY), "/api/v1/query?query=up");
      eventually(() -> assertThat(gateway.metrics().text()).contains("query=\"up\""));
      return gateway.metrics().text();
    }
  }

  private static List<String> queries() throws IOException {
    return Stream.of(
            yaml("helm/files/alerts.yaml"), JSON.readTree(read("helm/files/dashboard.json")))
        .flatMap(file -> file.findValuesAsText("expr").stream())
        .toList();
  }

  private static List<String> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static JsonNode yaml(String file) throws IOException {
    return JSON.valueToTree(new Yaml().load(read(file)));
  }

  private static String read(String file) throws IOException {
    return Files.readString(Program.ROOT.resolve(file));
  }
}
