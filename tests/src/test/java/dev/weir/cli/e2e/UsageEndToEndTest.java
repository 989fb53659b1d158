package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.cli.Jvm;
import dev.weir.cli.command.WeirCommand;
import dev.weir.common.Http;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class UsageEndToEndTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void anyProcessTellsTheWholeClustersUsageEvenWithAnAggregatorDown() throws Exception {
    try (Workspace workspace = Workspace.temporary()) {
      Cluster cluster =
          Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 2, 2, "stale_after: 30m");
      send(cluster.router(0), 0, 60);
      send(cluster.router(1), 40, 100);

      for (WeirProcess process :
          List.of(cluster.router(1), cluster.aggregator(0), cluster.aggregator(1))) {
        eventually(() -> assertUsage(admin(process).get("/api/v1/usage").body(), false));
      }
      Http router = admin(cluster.router(0));
      assertUsage(top(router, "--json"), false);
      assertThat(top(router)).contains("logins: drop user to save about 49 of 50 series");
      eventually(
          () ->
              assertThat(router.get("/metrics").body())
                  .contains(
                      "weir_usage_input_series{by=\"metric\",name=\"logins\",tenant=\"\"} 100.0",
                      "weir_usage_output_series{by=\"cluster\",name=\"\",tenant=\"\"} 50.0",
                      "weir_usage_label_values{label=\"pod\",name=\"logins\",tenant=\"\"} 2.0",
                      "weir_usage_partial 0.0"));
      assertMistakesAreNamed(router);

      cluster.aggregator(0).child().kill();
      eventually(() -> assertUsage(router.get("/api/v1/usage").body(), true));

      cluster.aggregator(1).child().kill();
      assertThat(router.get("/api/v1/usage").status()).isEqualTo(503);
      assertThat(top(router))
          .startsWith("weir: ")
          .contains("No aggregator that keeps the usage answered");
      eventually(
          () -> assertThat(router.get("/metrics").body()).contains("weir_usage_partial 1.0"));
    }
  }

  private static void assertUsage(String body, boolean partial) throws IOException {
    JsonNode report = JSON.readTree(body);
    JsonNode first = report.path("metrics").path(0);
    assertThat(List.of("tenant", "name", "input_series", "output_series"))
        .as(body)
        .map(key -> first.path(key).toString())
        .containsExactly("\"\"", "\"logins\"", "100", "50");
    assertThat(report.path("partial").asBoolean()).as(body).isEqualTo(partial);
  }

  private static void assertMistakesAreNamed(Http admin) {
    Map.of(
            "/api/v1/usage?limit=0", "limit must be",
            "/api/v1/usage?sort=name", "sort must be",
            "/api/v1/sample?match=a", "the filter",
            "/api/v1/explain", "has no name")
        .forEach(
            (path, message) -> {
              Http.Answer answer = admin.get(path);
              assertThat(answer.status()).as(path).isEqualTo(400);
              assertThat(answer.body()).contains(message);
            });
    assertThat(admin.get("/page/..%2Fsimplelogger.properties").status()).isEqualTo(404);
  }

  private static Http admin(WeirProcess process) {
    return new Http(process.port(Listener.ADMIN));
  }

  private static String top(Http admin, String... options) {
    StringWriter text = new StringWriter();
    String[] arguments = new String[options.length + 2];
    arguments[0] = "top";
    arguments[1] = "--url=" + Loopback.address(admin.port());
    System.arraycopy(options, 0, arguments, 2, options.length);
    WeirCommand.commandLine()
        .setOut(new PrintWriter(text))
        .setErr(new PrintWriter(text))
        .execute(arguments);
    return text.toString();
  }

  private static void send(WeirProcess router, int from, int to) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = from; i < to; i++) {
      lines.append("logins:1|c|#pod:%d,user:%d\n".formatted(i % 2, i / 2));
    }
    byte[] bytes = lines.toString().getBytes(UTF_8);
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.send(
          new DatagramPacket(
              bytes,
              bytes.length,
              new InetSocketAddress(Loopback.HOST, router.port(Listener.STATSD_UDP))));
    }
  }
}
