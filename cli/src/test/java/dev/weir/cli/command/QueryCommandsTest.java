package dev.weir.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.weir.cli.usage.UsageRig;
import dev.weir.cli.usage.report.Json;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.rules.Rule;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code impact}, {@code advise} and {@code test}, as a user runs them. */
class QueryCommandsTest {
  private static final String BOARD =
      """
      {"title": "Shop", "panels": [{"title": "Hits", "targets": [
        {"expr": "sum by (route) (rate(hits_total[$__rate_interval]))"},
        {"expr": "max(heap_bytes{job=\\"$job\\"})", "legendFormat": "{{zone}}"},
        {"expr": "sum(rate(faults[5m]))"}]}]}
      """;
  private static final String ALERTS =
      "groups: [{rules: [{alert: Deep, expr: 'depth > 9'}, {alert: Odd, expr: 'sum(murky'}]}]";

  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void impactPutsAlertsFirstAndGivesBothFixesForTheRateInterval() throws IOException {
    assertThat(
            weir(
                "impact",
                "-c",
                write("weir.yaml", "{}"),
                write("board.json", BOARD),
                write("alerts.yaml", ALERTS)))
        .isOne();

    assertThat(out.toString())
        .startsWith(
            "CHANGED: the default rollup merges series that differ in host, instance, pod (1 alert)")
        .contains(
            "Fix: add the rule {match: '__name__:depth', action: pass}",
            "alerts.yaml:1: alert Deep",
            "board.json:2: dashboard \"Shop\", panel \"Hits\"")
        .containsOnlyOnce("to 34s or more, or set interval: 15s")
        .contains("Of 5 queries: 4 changed, 1 unknown, 0 same.");
  }

  @Test
  void impactsStatusSuitsCi() throws IOException {
    String board = write("board.json", BOARD);
    String rolled = write("rolled.yaml", "{}");
    String passed = write("passed.yaml", "unmatched: pass");
    String broken = write("broken.json", "{\"panels\": [");

    assertThat(weir("impact", "-c", rolled, "--baseline", rolled, board)).isZero();
    assertThat(weir("impact", "-c", rolled, "--baseline", passed, board)).isOne();
    assertThat(weir("impact", "-c", passed, board, broken)).isZero();
    assertThat(err.toString()).contains("broken.json was not read: it is not JSON at line 1");
    assertThat(weir("impact", "-c", passed, "--strict", board, broken)).isOne();
    assertThat(weir("impact", "-c", passed, broken)).isEqualTo(2);
    assertThat(weir("impact", "-c", passed, board, folder.resolve("missing").toString()))
        .isEqualTo(2);
  }

  @Test
  void adviceKeepsWhatQueriesNeedAndWhatTheFileHad() throws Exception {
    UsageRig rig = new UsageRig("unmatched: pass");
    for (String name :
        List.of("hits_total", "heap_bytes", "faults", "depth", "murky", "unread", "sacred")) {
      rig.send(24, i -> "%s{job=a,route=%d,zone=%d,pod=%d}".formatted(name, i % 2, i % 3, i));
    }
    String config =
        write(
            "weir.yaml",
            "# Ours.\nimpact: {keep_metrics: ['sac*']}\nrules: [{name: own, match: '__name__:x', action: drop}]");
    String[] queries = {write("board.json", BOARD), write("alerts.yaml", ALERTS)};
    byte[] usage = Json.write(rig.report());
    HttpServer admin =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    admin.createContext(
        "/api/v1/usage",
        exchange -> {
          exchange.sendResponseHeaders(200, usage.length);
          exchange.getResponseBody().write(usage);
          exchange.close();
        });
    admin.start();
    try {
      assertThat(
              weir(
                  "advise",
                  "-c",
                  config,
                  "--url",
                  "127.0.0.1:" + admin.getAddress().getPort(),
                  "--keep-label",
                  "zone",
                  queries[0],
                  queries[1]))
          .isZero();
    } finally {
      admin.stop(0);
    }
    String advice = out.toString();

    assertThat(advice)
        .startsWith("# Ours.")
        .contains(
            """
          # Saves at least 21 of 24 series. Read by 1 query.
          - name: advised-heap_bytes
            match: __name__:heap_bytes
            without: [pod, route]
            type: gauge
            aggregate: max
        """,
            "without: [pod]\n    type: counter\n    interval: 15s");
    Config advised = ConfigLoader.parse(advice);
    assertThat(advised.rules())
        .extracting(rule -> rule.name() + (rule.preview() ? "?" : ""))
        .containsExactly(
            "own", "advised-faults", "advised-heap_bytes", "advised-hits_total", "unread-unread?");
    assertThat(weir("impact", "-c", write("advised.yaml", advice), queries[0], queries[1]))
        .isZero();
  }

  @Test
  void adviceWithoutAClusterReplacesEarlierAdvice() throws IOException {
    String board = write("board.json", BOARD);
    assertThat(weir("advise", "--preview", board)).isZero();
    assertThat(ConfigLoader.parse(out.toString()).rules()).hasSize(3).allMatch(Rule::preview);

    assertThat(weir("advise", "-c", write("previewed.yaml", out.toString()), board)).isZero();

    assertThat(ConfigLoader.parse(out.toString()).rules()).hasSize(3).noneMatch(Rule::preview);
    assertThat(out.toString()).contains("match: __name__:faults !__temporality__:delta");
    assertThat(weir("impact", "--strict", "-c", write("advised.yaml", out.toString()), board))
        .isZero();
  }

  @Test
  void testShowsTheDifference() throws IOException {
    write("weir.yaml", "rules: [{name: quiet, match: '__name__:debug', action: drop}]");
    String file =
        write(
            "weir.test",
            """
        config weir.yaml
        test   Across windows
        send   counter  a_total{pod="1"}  0 4
        wait   1m
        send   counter  a_total{pod="1"}  9
        write  a_total  0 9

        test   Wrong
        send   gauge  depth{pod="1",zone="eu"}  1000
        send   gauge  size{pod="1"}  1004
        send   gauge  debug  1
        write  depth{}  1000
        write  size{}  1000
        """);

    assertThat(weir("test", file)).isOne();
    assertThat(out.toString().lines())
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("FAILED " + file + ":9: Wrong"),
            line -> assertThat(line).isEqualTo("  not written   depth{}  1000"),
            line ->
                assertThat(line).startsWith("  other values  size{}  expected 1000, written 1004"),
            line -> assertThat(line).startsWith("  not expected  depth{zone=\"eu\"}  1000"),
            line -> assertThat(line).contains("dropped", "quiet"),
            line -> assertThat(line).isEqualTo("1 passed, 1 failed."));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """

      {};send guage a 1                  | :2: "guage" is not a type
      {};send gauge a one                | :2: "one" is not a number
      {};send gauge a 1;writ a 1         | :3: a line starts with
      ;;intervall: 1m;send gauge a 1     | :3: intervall
      send gauge a 1                     | there is no configuration
      {}                                 | has no example
      """)
  void testNamesTheLineOfAMistake(String lines, String message) throws IOException {
    assertThat(weir("test", write("x.test", lines.replace(';', '\n')))).isEqualTo(2);
    assertThat(err.toString()).contains(message);
  }

  @Test
  void testRunsTheManualsExamples() {
    assertThat(weir("test", System.getProperty("weir.root") + "/docs/rules.md"))
        .as("%s", out)
        .isZero();
    assertThat(out.toString()).matches("\\d\\d passed, 0 failed.\\s*");
  }

  private String write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private int weir(String... arguments) {
    out.getBuffer().setLength(0);
    return WeirCommand.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(arguments);
  }
}
