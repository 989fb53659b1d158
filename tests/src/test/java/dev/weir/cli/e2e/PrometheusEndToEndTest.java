package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.cli.e2e.RealClients.Client;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PrometheusEndToEndTest {
  private Workspace workspace;
  private int port;
  private Cluster cluster;

  @BeforeAll
  void report() {
    workspace = Workspace.temporary();
    port = Loopback.freePort();
    List<String> command =
        List.of(
            System.getenv("WEIR_TEST_PROMETHEUS"),
            "--config.file=" + workspace.write("prometheus.yaml", "{}\n"),
            "--storage.tsdb.path=" + workspace.path("prometheus"),
            "--web.listen-address=" + Loopback.address(port),
            "--web.enable-remote-write-receiver",
            "--enable-feature=native-histograms");
    workspace.start("prometheus", command, Map.of()).awaitReady(port, "/-/ready");
    cluster = RealClients.run(workspace, Loopback.url(port, "/api/v1/write"));
  }

  @AfterAll
  void stop() {
    workspace.close();
  }

  @ParameterizedTest
  @EnumSource
  void countersGrowByWhatWasSent(Client client) throws Exception {
    // increase() extrapolates, so the exact growth is read off the ends of each series.
    String growth = "sum(max_over_time(%1$s[1h]) - min_over_time(%1$s[1h]))";
    awaitValue(growth.formatted(client.requests()), RealClients.REQUESTS);
    awaitValue(growth.formatted(client.failures()), RealClients.FAILURES);

    assertThat(query("count(%s)".formatted(client.requests()))).isEqualTo(RealClients.ROUTES);
    assertThat(query("sum(resets(%s[1h]))".formatted(client.requests()))).isZero();
    assertThat(cluster.drops()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void increaseSeesTheFirstIncrementOfEachPod(Client client) throws Exception {
    eventually(
        () ->
            assertThat(query("sum(increase(%s[1h]))".formatted(client.failures())))
                .isCloseTo(RealClients.FAILURES, withinPercentage(20)));
  }

  @ParameterizedTest
  @EnumSource
  void nativeHistogramHasTheCountSumAndQuantilesSent(Client client) throws Exception {
    awaitValue("histogram_count(%s)".formatted(client.latency()), RealClients.REQUESTS);

    assertThat(query("histogram_sum(%s)".formatted(client.latency())))
        .isEqualTo(RealClients.TOTAL_MILLIS);
    // A bucket is at least 4% wide, so an index that is off by one cannot pass.
    for (double quantile : List.of(0.1, 0.5, 0.9)) {
      String text = "histogram_quantile(%s, rate(%s[1h]))".formatted(quantile, client.latency());
      assertThat(query(text))
          .as(text)
          .isCloseTo(quantile * RealClients.REQUESTS_PER_POD, withinPercentage(2));
    }
  }

  @ParameterizedTest
  @EnumSource
  void gaugesAddUpOverThePods(Client client) throws Exception {
    awaitValue(client.queue(), RealClients.PODS * RealClients.QUEUE_DEPTH);
  }

  private void awaitValue(String promql, double expected) throws Exception {
    eventually(() -> assertThat(query(promql)).as(promql).isEqualTo(expected));
  }

  /** The value of the one series that the query gives. */
  private double query(String promql) throws IOException {
    var answer = Loopback.get(port, "/api/v1/query?query=" + URLEncoder.encode(promql, UTF_8));
    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
    JsonNode series = new ObjectMapper().readTree(answer.body()).at("/data/result");
    assertThat(series.size()).as("%s gives %s", promql, series).isOne();
    return Double.parseDouble(series.at("/0/value/1").asText());
  }
}
