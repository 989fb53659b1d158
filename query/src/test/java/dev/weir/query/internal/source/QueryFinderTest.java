package dev.weir.query.internal.source;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.weir.common.config.ConfigLoader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryFinderTest {
  @TempDir Path folder;

  @Test
  void findsRulesInFilesObjectsAndLists() throws IOException {
    write(
        "rules.yaml",
        """
        groups:
          - rules:
              - &base
                alert: Slow
                expr: |
                  a > 1
                annotations:
                  summary: '{{ $labels.pod }} {{ index $labels "a.b" }} {{ with query "b{c=\\"d\\"}" }}{{ end }}'
              - {<<: *base, alert: Slower, annotations: {}}
        ---
        kind: List
        items:
          - kind: PrometheusRule
            spec: {groups: [{rules: [{record: "c:sum", expr: sum(c)}]}]}
        """);

    assertThat(places())
        .containsExactly(
            "rules.yaml:6: alert Slow = a > 1\n",
            "rules.yaml:8: template of alert Slow = b{c=\"d\"}",
            "rules.yaml:6: alert Slower = a > 1\n",
            "rules.yaml:14: recording rule c:sum = sum(c)");
    assertThat(find().queries().get(0).shownLabels()).containsExactly("a.b", "pod");
  }

  @Test
  void findsADashboardsQueriesInAConfigMap() throws IOException {
    write(
        "map.yaml",
        """
        kind: ConfigMap
        data:
          shop.json: |
            {"title": "Shop", "__inputs": [{"name": "DS", "pluginId": "loki"}],
             "templating": {"list": [{"name": "job", "type": "query", "query": {"query": "label_values(a, job)"}}]},
             "annotations": {"list": [{"name": "Deploys", "expr": "changes(b[1h])"}]},
             "panels": [{"type": "row", "datasource": "${DS}", "panels": [
               {"title": "Hits", "targets": [{"expr": "c", "legendFormat": "{{ pod }}"}]},
               {"title": "Logs", "datasource": "${DS}", "targets": [{"expr": "{app=\\"x\\"}"}]},
               {"title": "Rows", "datasource": {"type": "mysql"}, "targets": [{"rawSql": "select 1"}]},
               {"libraryPanel": {"uid": "here"}}, {"libraryPanel": {"uid": "elsewhere"}}]}],
             "__elements": {"here": {"uid": "here", "model": {"type": "stat", "title": "Shared", "targets": [{"expr": "d"}]}}}}
        """);

    assertThat(places())
        .containsExactly(
            "map.yaml:5: dashboard \"Shop\", variable \"job\" = label_values(a, job)",
            "map.yaml:6: dashboard \"Shop\", annotation \"Deploys\" = changes(b[1h])",
            "map.yaml:8: dashboard \"Shop\", panel \"Hits\" = c",
            "map.yaml:12: dashboard \"Shop\", panel \"Shared\" = d");
    assertThat(find().skipped()).isEqualTo(2);
    assertThat(find().queries().get(2).shownLabels()).containsExactly("pod");
    assertThat(find().unread()).singleElement().asString().contains("library panel elsewhere");
  }

  @Test
  void findsTheSecondSchemaAndGrafanasAlerts() throws IOException {
    write(
        "v2.yaml",
        """
        kind: Dashboard
        spec:
          title: New
          layout: {}
          variables:
            - {kind: QueryVariable, spec: {name: v, query: {kind: DataQuery, group: prometheus, spec: {query: "label_values(job)"}}}}
          elements:
            panel-1:
              kind: Panel
              spec:
                title: Load
                data:
                  spec:
                    queries:
                      - spec: {query: {kind: DataQuery, group: prometheus, datasource: {name: p}, spec: {expr: a}}}
                      - spec: {query: {kind: prometheus, spec: {expr: b}}}
                      - spec: {query: {kind: DataQuery, group: loki, spec: {expr: c}}}
        ---
        groups:
          - rules:
              - title: Down
                data: [{model: {expr: d}}, {model: {expression: A, type: reduce}}]
        """);

    assertThat(places())
        .containsExactly(
            "v2.yaml:6: dashboard \"New\", variable \"v\" = label_values(job)",
            "v2.yaml:15: dashboard \"New\", panel \"Load\" = a",
            "v2.yaml:16: dashboard \"New\", panel \"Load\" = b",
            "v2.yaml:22: Grafana alert \"Down\" = d");
    assertThat(find().skipped()).isOne();
  }

  @Test
  void savedFiltersAndGroupingsNeedTheirLabels() throws IOException {
    write(
        "filtered.yaml",
        """
        panels: [{targets: [{expr: sum(a)}]}]
        templating:
          list:
            - {type: adhoc, filters: [{key: zone}], baseFilters: [{key: team}]}
            - {type: groupby, current: {value: [pod, node]}}
            - {type: groupby, current: {value: ""}, defaultValue: {value: job}}
        """);

    assertThat(find().queries().get(0).variables().filterLabels())
        .containsExactly("job", "node", "pod", "team", "zone");
  }

  @Test
  void findsEachLoggedQueryOnce() throws IOException {
    String logged = "{\"params\":{\"end\":\"x\",\"query\":\"a\",\"step\":0},\"ts\":\"x\"}\n";
    write("queries.json", logged + logged + "{\"params\":{\"query\":\"cut");
    write(
        "frontend.log",
        """
        level=info msg="starting param_query=no"
        level=info msg="query stats" param_query="b{c=\\"d\\"}" status=success
        level=info param_match[]=e
        """);

    assertThat(places())
        .containsExactly(
            "frontend.log:2: logged query = b{c=\"d\"}",
            "frontend.log:3: logged query = e",
            "queries.json:1: logged query = a");
    assertThat(find().unread()).singleElement().asString().contains("queries.json:3");
  }

  @Test
  void namesWhatItCannotReadAndGoesOn() throws IOException {
    write("a.json", "{\"panels\": [{\"expr\": \"secret_total\"");
    write("b.yaml", "x: &x [*x, {expr: b}]\ny: !!java.io.File [a]\n");
    Files.write(folder.resolve("c.yml"), "\ufeffexpr: c\r\n".getBytes(StandardCharsets.UTF_16LE));
    write("d.json", "[".repeat(100_000));
    write("e.yaml", "[{alert: Bare, exp: e}]");
    write("notes.md", "expr: no");

    assertThat(find().queries()).extracting(FoundQuery::text).containsExactly("b", "c");
    assertThat(find().unread())
        .extracting(file -> Path.of(file.source()).getFileName().toString())
        .containsExactly("a.json", "d.json", "e.yaml:1");
    assertThat(find().unread().get(0).words()).contains("secret_total");
  }

  @Test
  void asksAStoreForItsRulesWithItsCredentials() throws IOException {
    HttpServer store =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    store.createContext(
        "/prometheus/api/v1/rules",
        exchange -> {
          boolean known = "Bearer t".equals(exchange.getRequestHeaders().getFirst("Authorization"));
          exchange.sendResponseHeaders(known ? 200 : 401, 0);
          exchange
              .getResponseBody()
              .write(
                  """
          {"data": {"groups": [{"rules": [{"name": "Down", "query": "up == 0", "type": "alerting"}]}]}}"""
                      .getBytes(StandardCharsets.UTF_8));
          exchange.close();
        });
    store.start();
    try {
      String url = "http://127.0.0.1:" + store.getAddress().getPort() + "/prometheus";
      Found found =
          QueryFinder.find(
              List.of(),
              ConfigLoader.parse(
                      "impact: {rules: [{url: '%s', bearer_token: t}, {url: '%<s'}]}"
                          .formatted(url))
                  .impact()
                  .rules());

      assertThat(found.queries())
          .extracting(FoundQuery::source)
          .containsExactly(url + "/api/v1/rules: alert Down");
      assertThat(found.unread())
          .extracting(Found.Unread::problem)
          .containsExactly("the store answered 401");
    } finally {
      store.stop(0);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '§',
      textBlock =
          """
      rate(a{b=~"${c:regex}"}[$__rate_interval]) => rate(a{b=~"?"}[1m])
      sum by ([[group]]) (a[$window]) => sum by (pod) (a[5m]) ; sum by (job) (a[5m])
      a{$filter, $label="$1"} offset $back => a{?="?", ?="$1"} offset 1s
      sum by (l$limit) (http_${limit}_total) > 0.$limit => sum by (l?) (http_?_total) > 0.1
      a[$other] > $limit / ${__range_s} => a[step()] > 1 / 300
      """)
  void variablesBecomeEachThingThatTheyCanBe(String query, String expansions) {
    Variables variables =
        new Variables(
            Map.of("group", List.of("pod", "job"), "window", List.of("5m")),
            Set.of("limit"),
            Set.of(),
            0,
            0);

    assertThat(String.join(" ; ", variables.expand(query, 15_000)).replace(Variables.ANYTHING, "?"))
        .isEqualTo(expansions);
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  private Found find() {
    return QueryFinder.find(List.of(folder), List.of());
  }

  private List<String> places() {
    return find().queries().stream()
        .map(
            query ->
                query.source().substring(folder.toString().length() + 1) + " = " + query.text())
        .toList();
  }
}
