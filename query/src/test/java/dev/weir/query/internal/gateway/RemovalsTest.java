package dev.weir.query.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemovalsTest {
  private static final String RULES =
      """
      drop_labels: [pod]
      external_labels: {cluster: a}
      rules:
        - {name: narrow, match: '__name__:http_*', by: [code]}
        - {name: whole, match: '__name__:up', action: pass}
        - {name: junk, match: '__name__:junk', action: drop}
        - {name: no-dev, match: 'env:dev', action: drop}
        - {name: moved, match: '__name__:old', metric_name: 'old:sum', without: [zone]}
        - {name: trial, match: '__name__:load', by: [code], preview: true}
        - {name: theirs, match: '__name__:shared', tenant: b, action: drop}
      query:
        derived_metrics: [{name: alias, queries: [{expr: 'sum(load{$pod})', variables: {pod: 'pod=~".*"'}}]}]
        derived_labels:
          - {label: owner, from: [{source_label: pod}]}
          - {label: class, from: [{source_label: code}]}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sum(load{pod="a"})                  | the label pod of load, but the default rollup removes the label pod
          sum by (path) (rate(http_x[5m]))    | the label path of http_x, but rule "narrow" removes the label path
          sum by (pod) (cumsum(load))         | the label pod of load
          cardinality_estimate(load) by (pod) | the label pod of load
          up * on (pod) load                  | the label pod of load
          alias{pod="a"}                      | the label pod of load
          sum by (owner) (load)               | the label owner of load, but the default rollup removes the label pod
          junk                                | asks for junk, but rule "junk" drops
          load{env="dev"}                     | asks for load, but rule "no-dev" drops
          sum(old)                            | asks for old, but rule "moved" writes series under another name
          old:sum{zone="a"}                   | rule "moved" removes the label zone
          old:sum{pod="a"}                    |
          load                                |
          alias                               |
          sum without (pod) (load)            |
          sum by (zone) (load{pod=~".*"})     |
          sum by (code, cluster) (http_x)     |
          sum by (class) (http_x)             |
          sum by (le) (http_x_bucket)         |
          up{pod="a"}                         |
          recorded:rate5m{pod="a"}            |
          ALERTS{pod="a"}                     |
          shared                              |
          """)
  void warnsOfWhatIsNamedAndRemovedAndOfNothingElse(String query, String expected) {
    assertThat(warnings("a", query))
        .hasSize(expected == null ? 0 : 1)
        .allSatisfy(text -> assertThat(text).contains(expected));
  }

  @Test
  void ruleOfOneTenantWarnsThatTenant() {
    assertThat(warnings("a|b", "shared")).singleElement().asString().contains("theirs");
  }

  @ParameterizedTest
  @CsvSource({"warn, 200, 1", "error, 422, 0", "ignore, 200, 0"})
  void itCanBeAnErrorOrNothing(String choice, int status, int warnings) throws IOException {
    try (FakeStore store = new FakeStore();
        var running =
            new RunningGateway(
                "query: {url: '%s', on_removed: %s}".formatted(store.url(), choice))) {
      Api.Answer answer = running.api.query("load{pod=\"a\"}");

      assertThat(answer.status()).isEqualTo(status);
      assertThat(answer.warnings()).hasSize(warnings);
    }
  }

  private static List<String> warnings(String tenant, String query) {
    Config config = ConfigLoader.parse(RULES);
    Rewriter rewriter = new Rewriter(config.query(), "weir.yaml");
    return new Removals(config, () -> 0)
        .askedFor(tenant, rewriter.expand(Rewriter.parse(query)), rewriter.labels());
  }
}
