package dev.weir.loadtest.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.RunFailure;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;

/** A gateway before the user's store, and someone who keeps asking it about the shop. */
final class Dashboards {
  private static final String SETTINGS =
      """
      query:
        url: %s
        derived_metrics:
          - name: shop:requests:rate
            queries:
              - expr: sum(rate(http_requests_total{$status}[30s]))
                variables: {status: 'status=~".*"'}
        limits: {selectors_per_second: 5, data_reads_per_second: 20000}
      """;
  private static final List<String> QUERIES =
      List.of(
          "shop:requests:rate",
          "ewma(shop:requests:rate[1m:5s], 5)",
          "sum by (pod) (rate(http_requests_total[30s]))",
          "sum(rate(orders_placed_total[30s]))");

  private final URI store;
  private final WeirProcess gateway;
  private int step;

  /** {@code rules} are the cluster's, so that the gateway knows what they remove. */
  Dashboards(Workspace workspace, URI store, String rules) {
    this.store = store;
    gateway =
        WeirProcess.gateway(
            workspace, Launcher.current(), rules + SETTINGS.formatted(quoted(store)));
  }

  static String quoted(Object text) {
    return "'" + text.toString().replace("'", "''") + "'";
  }

  /** What has the cluster's page show the gateway. */
  String clusterYaml() {
    return "impact: {gateways: [{url: '"
        + Loopback.url(gateway.port(Listener.ADMIN), "")
        + "'}]}\n";
  }

  void start() {
    gateway.start();
    Loopback.Answer answer = ask("vector(1)");
    if (answer.status() != 200) {
      throw new RunFailure(
          "no store answers queries at " + store.getAuthority() + ": " + answer.body());
    }
  }

  String invitation() {
    String url = Loopback.url(gateway.port(Listener.QUERY), "");
    return "Point Grafana at the query gateway, %s, or try:%n  curl %<s/api/v1/query --data-urlencode 'query=%s'%n"
        .formatted(url, QUERIES.get(1));
  }

  void work() {
    ask(QUERIES.get(step++ % QUERIES.size()));
  }

  private Loopback.Answer ask(String query) {
    return Loopback.get(
        gateway.port(Listener.QUERY), "/api/v1/query?query=" + URLEncoder.encode(query, UTF_8));
  }
}
