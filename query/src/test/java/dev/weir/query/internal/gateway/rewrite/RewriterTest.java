package dev.weir.query.internal.gateway.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RewriterTest {
  private static final String SERVICE =
      "derived_labels: [{label: service, from: [{match: '__name__:grpc_*', source_label: app}]}]";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {name: a, queries: [{expr: b}]}, {name: b, queries: [{expr: 1 + a}]} | [1].queries[0].expr: closes a cycle of derived metrics: a -> b -> a
          {name: a, queries: [{expr: 'rate(a[5m])'}]}                         | a -> a
          {name: a, queries: [{expr: 'x{$job}'}]}                             | uses $job, which is not among its variables
          {name: a, queries: [{expr: 'x{j="$job"}', variables: {job: ''}}]}   | never uses the variable job
          {name: a, queries: [{expr: 'x{$job} +* 1', variables: {job: ''}}]}  | is not PromQL at 1:10
          {name: a, queries: [{expr: 'x{$job}', variables: {job: api}}]}      | has a wrong default for $job
          {name: a, queries: [{expr: 'x[5m]'}]}                               | gives a range vector
          {name: a, queries: [{expr: x}, {expr: y}]}                          | has the same selector
          {name: a, queries: []}                                              | is empty
          {name: a b, queries: [{expr: x}]}                                   | is not a metric name
          """)
  void mistakeInTheFileIsNamed(String metrics, String message) {
    assertThatThrownBy(() -> rewriter("derived_metrics: [" + metrics + "]"))
        .isInstanceOf(ConfigException.class)
        .hasMessageStartingWith("weir.yaml:1: query.derived_metrics[")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http_x{service=\"a\"}",
        "sum by (code) (rate(grpc_x[5m])) > 1",
        "absent(grpc_x)",
        "count({job=\"a\"})"
      })
  void queryThatCannotSeeADerivedLabelStaysAsItIs(String query) {
    Expr parsed = Rewriter.parse(query);

    assertThat(rewriter(SERVICE).rewrite(parsed)).isEqualTo(parsed);
  }

  @Test
  void filterOnADerivedLabelNarrowsWhatTheStoreReads() {
    Expr rewritten = rewriter(SERVICE).rewrite(Rewriter.parse("rate(grpc_x{service=\"pay\"}[5m])"));

    assertThat(Trees.selectors(rewritten))
        .map(PromQl::print)
        .containsExactly("grpc_x{service=\"pay\"}", "grpc_x{app=\"pay\"}");
  }

  @Test
  void metricsThatDoubleAtEachLevelAreRefusedAtOnce() {
    String metrics =
        IntStream.range(0, 60)
            .mapToObj(i -> "{name: m%d, queries: [{expr: m%d + m%<d}]}".formatted(i, i + 1))
            .collect(Collectors.joining(", ", "derived_metrics: [", "]"));

    assertThatThrownBy(() -> rewriter(metrics).rewrite(Rewriter.parse("m0")))
        .hasMessageContaining("too large");
  }

  private static Rewriter rewriter(String keys) {
    return new Rewriter(ConfigLoader.parse("query: {" + keys + "}").query(), "weir.yaml");
  }
}
