package dev.weir.query.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.labels.Labels;
import dev.weir.proto.remotewrite.v1.BucketSpan;
import dev.weir.proto.remotewrite.v1.Exemplar;
import dev.weir.proto.remotewrite.v1.Histogram;
import dev.weir.proto.remotewrite.v1.Label;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.query.internal.gateway.api.Grid;
import dev.weir.query.internal.gateway.api.Parameters;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a user of the gateway sees, over a sample a minute in a real Prometheus. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
@ParameterizedClass
@MethodSource("dev.weir.query.internal.gateway.RealStore#binaries")
@Timeout(300)
class RealStoreTest {
  private static final long START = (System.currentTimeMillis() / 60_000 - 30) * 60_000;
  private static final String CONFIG =
      """
      unmatched: pass
      query:
        url: %s
        limits: {max_fetched_series: 12, max_fetched_points: 200}
        derived_metrics:
          - name: twice
            description: Two of each.
            queries:
              - expr: 2 * level{$host}
                variables: {host: 'host="a"'}
          - name: by_zone
            queries: [{expr: 'sum by (zone) (twice{$host})', variables: {host: 'host=~".*"'}}]
          - name: alias
            queries:
              - {expr: steps}
              - {expr: 'level{host="b"}', selector: {id: b}}
              - {expr: 'level{host="c"}', selector: {id: c}}
          - name: clock
            queries: [{expr: (time() - %d) / 60}]
          - name: total
            queries: [{expr: cumsum(steps)}]
        derived_labels:
          - label: service
            from:
              - {match: '__name__:grpc_*', source_label: grpc_service}
              - {match: '__name__:envoy_*', source_label: backend}
            value_mappings: [{from: [cart, Cart], to: basket}]
      """;

  private static RealStore store;
  private static RunningGateway running;

  @Parameter String binary;

  @BeforeParameterizedClassInvocation
  static void start(String binary, @TempDir Path directory) throws Exception {
    store = new RealStore(binary, directory);
    Histogram.Builder eight =
        Histogram.newBuilder()
            .setTimestamp(START)
            .setCountInt(8)
            .setSum(20)
            .setZeroCountInt(0)
            .addPositiveSpans(BucketSpan.newBuilder().setOffset(1).setLength(2))
            .addAllPositiveDeltas(List.of(2L, 4L));
    Exemplar.Builder trace =
        Exemplar.newBuilder()
            .setTimestamp(START)
            .addLabels(Label.newBuilder().setName("trace_id").setValue("cafe"));
    store.write(
        List.of(
            minutes(List.of(1, 3, 5, 7, 9, 11), "level", "host", "a", "zone", "x")
                .addExemplars(trace),
            minutes(Collections.nCopies(6, 10), "level", "host", "b", "zone", "x"),
            minutes(List.of(4, 4, 4, 100, 4, 4), "level", "host", "c", "zone", "y"),
            minutes(List.of(1, 2, 1, 3), "steps", "job", "j"),
            minutes(List.of(2, 4), "grpc_streams", "grpc_service", "cart"),
            minutes(List.of(3, 3), "grpc_streams", "grpc_service", "pay"),
            minutes(List.of(5), "envoy_streams", "backend", "Cart"),
            minutes(List.of(10), "wait_bucket", "le", "1"),
            minutes(List.of(30), "wait_bucket", "le", "2"),
            minutes(List.of(32), "wait_bucket", "le", "+Inf"),
            minutes(List.of(0.1), "even", "i", "1"),
            minutes(List.of(0.1), "even", "i", "2"),
            minutes(List.of(0.1), "even", "i", "3"),
            minutes(List.of(), "lag", "job", "j").addHistograms(eight),
            RealStore.series(
                Map.of("__name__", "dense"), START, 1000, Collections.nCopies(900, 1))));
    running = new RunningGateway(CONFIG.formatted(store.url(), START / 1000));
  }

  @AfterParameterizedClassInvocation
  static void stop() {
    running.close();
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 | 3 | cumsum(steps)                                   | {job=j} 1 3 4 7
          3 | 3 | cumsum(steps)                                   | {job=j} 3
          0 | 3 | cumsum(cumsum(steps)) - cumsum(steps offset 1m) | {job=j} 3 5 11
          0 | 2 | cumsum(steps @ end())                           | {job=j} 1 2 3
          3 | 3 | max_over_time(cumsum(steps)[150s:1m])           | {job=j} 6
          3 | 3 | cumsum(steps)[150s:1m]                          | {job=j} 2 3 6
          3 | 3 | scalar(cumsum(steps)) * 2                       | {} 6
          0 | 5 | sum by (host) (head_max(level, 1))              | {host=c} 4 4 4 100 4 4
          0 | 1 | head_sum(sum by (host) (level), 2)              | {host=b} 10 10; {host=c} 4 4
          0 | 1 | tail_min(sum by (host) (level), 2)              | {host=a} 1 3; {host=c} 4 4
          0 | 1 | head_count(level, 0)                            | ''
          0 | 3 | trend_line(steps)                               | {job=j} 1 1.5 2 2.5
          0 | 5 | sum(robust_trend(level{host="c"}))              | {} 4 4 4 4 4 4
          0 | 3 | piecewise_constant(steps)                       | {job=j} 1.75 1.75 1.75 1.75
          1 | 3 | ewma(steps[10m], 3)                             | {job=j} 1.5 1.25 2.125
          3 | 3 | ewma(steps[10m] offset 1m, 3)                   | {job=j} 1.25
          3 | 3 | ewma((2 * steps)[90s:1m], 3)                    | {job=j} 4
          3 | 3 | ewma(cumsum(steps)[90s:1m], 3)                  | {job=j} 2.5
          3 | 7 | __default_over_time(steps[3m], -1, 1m)          | {__name__=steps, job=j} 3 -1 -1
          3 | 3 | sum_per_second(steps[100s])                     | {job=j} 0.04
          3 | 3 | sum_per_second(cumsum(steps)[100s:1m])          | {job=j} 0.05
          0 | 0 | sort(sum by (host) (zscore(level)))             | {host=a} -1.069; {host=c} -0.267; {host=b} 1.336
          0 | 1 | sum by (host) (zscore(level) by (zone))         | {host=a} -1 -1; {host=b} 1 1; {host=c} NaN NaN
          0 | 1 | max(zscore without (host) (cumsum(level)))      | {} 1 1
          0 | 0 | max(zscore(even))                               | {} NaN
          0 | 1 | cardinality_estimate(level) by (zone)           | {zone=x} 2 2; {zone=y} 1 1
          0 | 0 | __histogram_quantiles(wait_bucket, .5, .9999)   | {__hist_quantile__=0.500} 1.3; {__hist_quantile__=0.9999} 2
          0 | 1 | __histogram_quantiles(cumsum(wait_bucket), .5)  | {__hist_quantile__=0.500} 1.3 1.3
          0 | 0 | __histogram_quantiles(lag, 1)                   | {__hist_quantile__=1.000, job=j} 4
          0 | 0 | histogram_quantiles(wait_bucket, "q", 1)        | {q=1.0} 2
          0 | 0 | __histogram_observations(.5, 1.5, wait_bucket)  | {} 15
          0 | 0 | __histogram_observations(1, 99, wait_bucket)    | {} 20
          0 | 0 | __histogram_observations(1, Inf, wait_bucket)   | {} 22
          0 | 0 | __histogram_observations(2, 1, wait_bucket)     | {} 0
          0 | 1 | __histogram_observations(2, 4, lag)             | {job=j} 6 6
          0 | 0 | twice                                           | {__name__=twice, host=a, zone=x} 2
          0 | 0 | sum(twice{host=~"b.*", host!="a"})              | {} 20
          0 | 0 | twice{host="b\\"}) or vector(1) #"}             | ''
          0 | 0 | by_zone{zone="x"}                               | {__name__=by_zone, zone=x} 22
          0 | 0 | by_zone{zone!~"x", host!="a"}                   | {__name__=by_zone, zone=y} 8
          0 | 0 | by_zone{zone="."}                               | ''
          0 | 0 | absent(by_zone{zone="z"})                       | {zone=z} 1
          2 | 3 | sum(twice offset 2m)                            | {} 2 6
          3 | 3 | sum(avg_over_time(twice[150s] offset 1m))       | {} 6
          3 | 4 | clock offset 2m                                 | {__name__=clock} 1 2
          3 | 3 | sum_over_time(alias[10m])                       | {job=j} 7
          0 | 0 | sum(alias{id="b"}) / sum(alias{id=~"c"})        | {} 2.5
          0 | 3 | total{job="j"}                                  | {__name__=total, job=j} 1 3 4 7
          0 | 0 | envoy_streams                                   | {__name__=envoy_streams, backend=Cart, service=basket} 5
          0 | 0 | sum({service="basket"})                         | {} 7
          0 | 0 | sum by (service) (grpc_streams{service="cart"}) | {service=basket} 2
          0 | 0 | grpc_streams / on (service) envoy_streams       | {service=basket} 0.4
          1 | 1 | grpc_streams{service!="pay"}[2m]                | {__name__=grpc_streams, grpc_service=cart, service=basket} 2 4
          1 | 1 | sum by (service) (ewma(grpc_streams{service="basket"}[5m], 3)) | {service=basket} 3
          0 | 0 | absent_over_time(grpc_streams{service="no"}[5m]) | {service=no} 1
          """)
  void answers(int first, int last, String query, String expected) {
    assertThat(ask(query, first, last).table()).isEqualTo(expected);
  }

  @Test
  void nativeHistogramsPassAsTheyAreAndAreNeverIgnoredInSilence() {
    Grid grid = new Grid(START, 60_000, 3);

    assertThat(running.api.query("lag", grid, "X-Dashboard-UID", "d").data())
        .isEqualTo(store.api.query("lag", grid).data());
    assertThat(ask("cumsum(lag)", 0, 2).warnings())
        .singleElement()
        .asString()
        .contains("native histograms");
  }

  @Test
  void ambiguousSelectorAndUnsupportedStepAreErrors() {
    assertThat(ask("alias{id=~\"b|c\"}", 0, 0).error())
        .contains("exactly one of these selectors: {id=\"b\"}, {id=\"c\"}");
    assertThat(ask("histogram_sum(cumsum(steps))", 0, 0).error())
        .startsWith("histogram_sum cannot be applied");
  }

  @Test
  void metricBrowserShowsWhatIsDerived() {
    assertThat(list("label/__name__/values")).contains("alias", "level", "twice").isSorted();
    assertThat(list("label/__name__/values", "{__name__=~\"t.*\"}"))
        .containsExactly("total", "twice");
    assertThat(running.api.get("/api/v1/metadata").data().at("/twice/0/help").asText())
        .isEqualTo("Two of each.");
    assertThat(list("labels")).contains("service", "host").isSorted();
    assertThat(list("labels", "level")).containsExactly("__name__", "host", "zone");
    assertThat(list("labels", "envoy_streams")).containsExactly("__name__", "backend", "service");
    assertThat(list("labels", "by_zone")).containsExactly("__name__", "zone");
    assertThat(list("label/zone/values", "by_zone")).containsExactly("x", "y");
    assertThat(list("label/service/values")).containsExactly("basket", "pay");
    assertThat(list("label/service/values", "envoy_streams")).containsExactly("basket");
    assertThat(list("label/__name__/values", "{service=\"basket\"}"))
        .containsExactly("envoy_streams", "grpc_streams");
    assertThat(listing("series", "{service=\"pay\"}", "grpc_streams{service!=\"basket\"}").data())
        .hasToString(
            "[{\"__name__\":\"grpc_streams\",\"grpc_service\":\"pay\",\"service\":\"pay\"}]");
    assertThat(listing("label/service/values", "broken{").status()).isEqualTo(400);
  }

  @Test
  void exemplarsAreFoundThroughDerivedMetricsAndFunctions() {
    assertThat(running.api.get("/api/v1/query_exemplars?query=cumsum(twice)").body())
        .contains("cafe");
  }

  @Test
  void readsAreCountedWithSixtyPointsAtLeastAndCapped() {
    String[] tenant = {"X-Scope-OrgID", "reader"};
    running.api.query("sum(level)", Grid.instant(START + 180_000), tenant).data();
    running.api.query("rate(dense[2m])", Grid.instant(START + 600_000), tenant).data();

    assertThat(running.gateway.status().tenants())
        .filteredOn(use -> use.tenant().equals("reader"))
        .singleElement()
        .satisfies(
            use -> assertThat(use.dataReads().total()).isBetween(3 * 60 + 120.0, 3 * 60 + 121.0));
    assertThat(ask("count({__name__=~\".+\"})", 0, 0).error())
        .contains("about 15 series", "max_fetched_series is 12");
    assertThat(ask("dense", 5, 14).error()).contains("max_fetched_points is 200");
    assertThat(ask("rate(dense[1m:1s] offset 5m) + dense", 25, 25).status()).isEqualTo(200);
  }

  private static Api.Answer ask(String query, int firstMinute, int lastMinute) {
    return running.api.query(
        query, new Grid(START + firstMinute * 60_000L, 60_000, lastMinute - firstMinute + 1));
  }

  private static List<String> list(String route, String... selectors) {
    return Api.texts(listing(route, selectors).data());
  }

  private static Api.Answer listing(String route, String... selectors) {
    return running.api.get(
        "/api/v1/" + route + "?" + Parameters.NONE.with("match[]", List.of(selectors)).encoded());
  }

  private static TimeSeries.Builder minutes(
      List<? extends Number> values, String name, String... pairs) {
    Map<String, String> labels = Labels.of(pairs).toMap();
    Map<String, String> named = new HashMap<>(labels);
    named.put("__name__", name);
    return RealStore.series(named, START, 60_000, values);
  }
}
