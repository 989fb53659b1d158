package dev.weir.cli.released;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.kubernetes.MockApiServer;
import dev.weir.cli.process.Role;
import dev.weir.cli.process.WeirProcess;
import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.tier.Roles;
import dev.weir.common.Http;
import dev.weir.loadtest.process.Loopback;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A running Weir still serves the released routes and reports the released metrics. */
class ReleasedEndpointsTest {
  private static final Pattern TYPE = Pattern.compile("(?m)^# TYPE (\\S+) (\\S+)$");
  private static final Pattern LABELS = Pattern.compile("(?m)^(\\w+)\\{(.*)}");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"(?:\\\\.|[^\"\\\\])*\"");

  @TempDir Path folder;

  @Test
  void everyReleasedRouteAnswers() throws IOException {
    Map<String, Http> listeners =
        Map.of("admin", new Http(Loopback.freePort()), "http", new Http(Loopback.freePort()));
    String config =
        "listen: {admin: '%s', http: '%s'}"
            .formatted(
                Loopback.address(listeners.get("admin").port()),
                Loopback.address(listeners.get("http").port()));
    try (WeirProcess weir = start(Roles.both(), "both", config)) {
      assertThat(new Listing("routes").names())
          .isNotEmpty()
          .allSatisfy(route -> assertThat(status(listeners, route)).isNotIn(404, 405));
      assertThat(status(listeners, "admin: GET /no-such-route")).isEqualTo(404);
      assertThat(status(listeners, "http: POST /no-such-route")).isEqualTo(404);
    }
  }

  @Test
  void everyReleasedMetricKeepsItsTypeAndLabels() throws Exception {
    int statsd = Loopback.freePort();
    try (MockApiServer api = new MockApiServer(1);
        WeirProcess both = start(Roles.both(), "both", everythingOn(statsd));
        WeirProcess router = start(Roles.router(), "router", onKubernetes(api));
        Socket sender = new Socket("127.0.0.1", statsd)) {
      Listing listing = new Listing("metrics");
      eventually(
          () -> {
            sender.getOutputStream().write("orders:1|c|#shop:a,team:b\n".getBytes(UTF_8));
            Set<String> current = facts(both.metrics() + router.metrics());
            // These two appear last: with the first usage report, and with the first window.
            assertThat(current)
                .contains("weir_usage_label_values: {label}", "weir_pool_series: {pool}");
            listing.addIfReleasing(current).assertKeptIn(current);
          });
    }
  }

  private static String everythingOn(int statsdPort) {
    return """
        listen: {statsd_tcp: '%s'}
        interval: 1s
        flush_delay: 0
        remote_write: [{url: 'http://%s/'}]
        rules: [{name: all, match: '__name__:*', without: [pod]}]
        pools: {series: 1000, samples_per_second: 1000, shares: [{name: a, tenant: '*', percent: 50}]}
        """
        .formatted(Loopback.address(statsdPort), Loopback.address(Loopback.freePort()));
  }

  private static String onKubernetes(MockApiServer api) {
    int port =
        IntStream.generate(Loopback::freePort).filter(p -> p % 10 == 0).findFirst().orElseThrow();
    return """
        listen: {statsd_tcp: '127.0.0.1:0'}
        kubernetes: {%s, aggregator_address: '%s{index}'}
        pods: {node: node-1, enrich: [statsd]}
        """
        .formatted(api.ringKeys(), Loopback.address(port / 10));
  }

  private WeirProcess start(Role role, String name, String config) throws IOException {
    String text = "data_dir: '" + folder.resolve(name) + "'\n" + config;
    return WeirProcess.start(
        role, new ConfigSource(Files.writeString(folder.resolve(name + ".yaml"), text)));
  }

  /** A route reads {@code admin: GET /metrics}. */
  private static int status(Map<String, Http> listeners, String route) {
    String[] words = route.split(":? ");
    Http listener = listeners.get(words[0]);
    return (words[1].equals("GET")
            ? listener.get(words[2])
            : listener.post(words[2], "application/x-protobuf", ""))
        .status();
  }

  private static Set<String> facts(String page) {
    Set<String> facts = new HashSet<>();
    TYPE.matcher(page).results().forEach(type -> facts.add(type.group(1) + ": " + type.group(2)));
    for (Matcher series = LABELS.matcher(page); series.find(); ) {
      String name = series.group(1);
      LABEL
          .matcher(series.group(2))
          .results()
          .forEach(label -> facts.add(name + ": {" + label.group(1) + "}"));
    }
    return facts;
  }
}
