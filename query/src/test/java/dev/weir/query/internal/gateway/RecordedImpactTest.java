package dev.weir.query.internal.gateway;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.advice.QueryWatcher;
import dev.weir.query.internal.gateway.record.RecordFile;
import dev.weir.query.internal.impact.Impact;
import dev.weir.query.internal.impact.Judgement;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.Verdict;
import dev.weir.query.internal.source.QueryFinder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the gateway records and derives reaches those who judge rules. */
class RecordedImpactTest {
  private static final String CONFIG =
      """
      data_dir: '%s'
      unmatched: pass
      rules: [{name: trim, match: '__name__:hits_total', without: [pod, app]}]
      query:
        url: %s
        derived_metrics:
          - name: hits:rate
            queries:
              - {expr: 'sum(rate(hits_total{$pod}[5m]))', variables: {pod: ''}}
              - {expr: hits_total, selector: {kind: raw}}
        derived_labels: [{label: service, from: [{source_label: app}]}]
      """;

  @TempDir Path dataDir;

  @Test
  void recordedQueriesAreJudgedWithTheirDashboards() throws Exception {
    Config config;
    try (FakeStore store = new FakeStore();
        var running = new RunningGateway(CONFIG.formatted(dataDir, store.url()))) {
      config = ConfigLoader.parse(CONFIG.formatted(dataDir, store.url()));
      running.api.query("hits:rate", "X-Dashboard-UID", "fine");
      running.api.query(
          "hits:rate{pod=\"a\"}",
          "X-Dashboard-UID",
          "pods",
          "X-Panel-Id",
          "4",
          "X-Scope-OrgID",
          "t");
      running.api.get("/api/v1/label/pod/values?match%5B%5D=hits_total");
      store.answer(400, "no");
      running.api.query("typing ((");
      eventually(() -> assertThat(running.gateway.status().running()).isZero());
      new RecordFile(dataDir, running.gateway.record()).save();
    }
    var watcher = new QueryWatcher(config::impact, () -> GatewayView.of(config), Clock.SYSTEM);

    watcher.refresh();

    assertThat(judge(watcher.known(), config))
        .map(judgement -> judgement.query().owner() + ": " + judgement.verdict().word())
        .containsExactlyInAnyOrder(
            "recorded panel, dashboard fine: same",
            "recorded panel, tenant t, dashboard pods, panel 4: changed",
            "recorded variable: changed");
    assertThat(watcher.known().found().notes())
        .singleElement()
        .asString()
        .contains("has been watching for");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          hits:rate > 1                           | SAME
          hits:rate{pod="a"}                      | CHANGED
          hits:rate{kind="raw"}                   | CHANGED
          hits:rate{kind="$kind"}                 | UNKNOWN
          sum by (service) (rate(hits_total[5m])) | CHANGED
          cumsum(hits:rate)                       | SAME
          zscore(rate(hits_total[5m])) by (code)  | CHANGED
          """)
  void queryInAFileIsJudgedByWhatItComesTo(String query, Verdict verdict) {
    Config config = ConfigLoader.parse(CONFIG.formatted(dataDir, "http://127.0.0.1:1"));
    var known =
        new KnownQueries(
            QueryFinder.inText("f", "expr: '" + query + "'"),
            Duration.ofSeconds(15),
            GatewayView.of(config).dialect());

    assertThat(judge(known, config))
        .singleElement()
        .satisfies(one -> assertThat(one.verdict()).as(one.reason()).isEqualTo(verdict));
  }

  private static List<Judgement> judge(KnownQueries known, Config config) {
    return Impact.of(known, config, config.rules(), Traffic.UNKNOWN);
  }
}
