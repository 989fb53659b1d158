package dev.weir.loadtest.demo;

import com.timgroup.statsd.StatsDClient;
import dev.weir.loadtest.clients.StatsdPods;
import dev.weir.loadtest.process.WeirProcess;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Further services whose metrics go wrong in the usual ways, so that the page has them to show. */
final class Mishaps implements AutoCloseable {
  /** Nothing here changes what is written for the {@link Shop}, but for a label. */
  static final String SETTINGS =
      """
      stale_after: 2m
      limits: {max_series_per_metric: 1000}
      derived_labels:
        - label: team
          from:
            - {match: "job:web", value: storefront}
            - {match: "job:checkout", value: payments}
            - {match: "service:search", value: search}
            - {match: "service:cache", value: platform}
      rules:
        - {name: search-latency, match: "__name__:search_latency", by: [team, index], aggregate: [p95, max]}
        - {name: no-debug, match: "__name__:debug_*", action: drop}
        - {name: requests-by-status, match: "__name__:http_requests_total", by: [status], preview: true}
      pools:
        samples_per_second: 1200
        shares:
          - {name: search, match: "team:search", percent: 50}
          - {name: storefront, match: "team:storefront", percent: 25}
      """;

  private static final int PODS = 40;
  private static final int CLIENTS = 4;
  private static final int WAVE_STEPS = 150;
  private static final List<String> INDEXES = List.of("items", "brands", "help");

  private final Random random = new Random();
  private final List<StatsDClient> clients;
  private int step;

  Mishaps(WeirProcess router) {
    clients =
        IntStream.range(0, CLIENTS)
            .mapToObj(i -> StatsdPods.connect(router, "search", "search-" + i))
            .toList();
  }

  /** A second's work, of which there is more and less in slow waves. */
  void work() {
    double tide = 1 + 0.6 * Math.sin(2 * Math.PI * step++ / WAVE_STEPS);
    for (StatsDClient client : clients) {
      for (int left = (int) (400 * tide); left > 0; left--) {
        String index = "index:" + INDEXES.get(random.nextInt(INDEXES.size()));
        String host = "host:node-" + random.nextInt(PODS);
        client.distribution("search.latency", 20 * Math.exp(random.nextGaussian()), index, host);
        client.increment("search.shard.reads", index, host, "shard:" + random.nextInt(12));
        if (left % 20 == 0) {
          // A label that should never have been one, and another that is merely costly.
          client.increment("search.queries", index, "user_id:" + random.nextInt(600));
          client.increment("search.clicks", "item:" + random.nextInt(150), host);
          client.increment("debug.cache.probes", host);
        }
      }
    }
  }

  @Override
  public void close() {
    clients.forEach(StatsDClient::close);
  }
}
