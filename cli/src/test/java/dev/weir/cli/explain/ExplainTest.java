package dev.weir.cli.explain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.command.WeirCommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExplainTest {
  private static final String CONFIG =
      """
      aggregators: [a:1, b:1, c:1]
      statsd:
        prefix: app
        mappings:
          - {match: "queue.*.size", name: queue_size, labels: {queue: $1}}
          - {match: "junk.*", action: drop}
      rules:
        - {name: by-region, match: "__g0__:web", by: [__g1__]}
        - {name: slow, match: "__name__:lag", by: [k8s_namespace_name], aggregate: [p99.9, max], interval: 30s}
        - {name: closer, match: "__name__:lag", tenant: red, action: raw}
        - {name: idea, match: "__name__:lag", by: [zone], preview: true}
        - {name: noise, match: "__name__:debug_*", action: drop}
        - {name: over, match: "__name__:old", action: drop, until: 2020-01-01T00:00:00Z}
        - {name: theirs, match: "__name__:lag", tenant: blue, by: [team]}
      """;

  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void showsTheMatchesTheOutputsAndTheirOwners() throws IOException {
    explain(
        "lag{zone=\"eu\",pod=\"p\"}",
        "--type=measurement",
        "--tenant=red",
        "--resource=k8s.namespace.name=shop");

    assertThat(
            out.toString()
                .replaceAll("slot \\d+, owned by aggregator (0 .a|1 .b|2 .c):1.", "OWNER"))
        .isEqualToNormalizingNewlines(
            """
            Series, as the rules see it:
              lag{k8s_namespace_name="shop",pod="p",zone="eu"}
                measurement from otlp, tenant red
            Rules that match:
              slow (rollup)
              closer (raw)
              idea (rollup, preview only)
                would write lag{zone="eu"}
            Outputs:
              lag:raw{pod="p",zone="eu"}
                as it came, by rule closer
                OWNER
              lag_max{k8s_namespace_name="shop"}
                max of measurement every 30s, by rule slow
                OWNER
              lag_p99_9{k8s_namespace_name="shop"}
                p99.9 of measurement every 30s, by rule slow
                OWNER
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          hits_total{pod="a"} | sum of cumulative_counter every 1m, by the default rollup
          hits_total{pod="a"} | Rules that match: none
          depth               | sum of gauge
          debug_x             | rule: a drop rule matched (rule "noise")
          debug_x             | Outputs: none
          lag{pod="a"}        | idea: the series has no zone; expansive_match
          old                 | over: ended at 2020-01-01T00:00:00Z
          http.server{a.b=c}  | http_server{a_b="c"}
          wait{quantile=0.5}  | summary_quantile: a summary's quantiles cannot be added up
          wait{quantile=0.5}  | Outputs: none
          up{pod="a"}         | meaningless_sum: Values that do not add up
          """)
  void saysWhatBecomesOfASeries(String series, String expected) throws IOException {
    assertThat(explain(series)).isZero();
    assertThat(out.toString()).contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          shop.orders     | otlp         | counter | shop.orders becomes shop_orders_total
          shop.orders     | statsd       | counter | sum of delta_counter
          shop.orders     | statsd       | counter | shop.orders becomes app_shop_orders
          queue.mail.size | statsd       | gauge   | app_queue_size{queue="mail"}
          junk.one        | statsd       | gauge   | by statsd.mappings
          app_shop_orders | statsd       | gauge   | sum of gauge
          shop.orders     | remote_write | gauge   | shop.orders becomes shop_orders
          web.eu.load     | graphite     | gauge   | by rule by-region
          wait            | otlp         | summary | its _count and _sum are kept
          """)
  void translatesANameAsItsInputWould(String series, String source, String type, String expected)
      throws IOException {
    assertThat(explain(series, "--source=" + source, "--type=" + type)).isZero();
    assertThat(out.toString()).contains(expected).doesNotContain("app_app", "invalid_name");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x{a="b"       | --source=otlp  | cannot be read from character 3
          x{a=~"b"}     | --source=otlp  | cannot be read from character 3
          x{a="b"} junk | --source=otlp  | cannot be read from character 9
          x{a=b,a=c}    | --source=otlp  | has the label a twice
          {a="b"}       | --source=otlp  | has no name
          x             | --type=guage   | gauge
          x             | --source=stats | statsd
          """)
  void mistakeGetsAPlainMessage(String series, String option, String expected) throws IOException {
    assertThat(explain(series, option)).isEqualTo(2);
    assertThat(err.toString()).contains(expected).doesNotContain("Exception");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x{a=\"b\"}",
        " x { a = 'b' , } ",
        "x{a=b}",
        "{__name__=\"x\",a=\"b\"}",
        "x{a=\"b\"} 1.5e3 17"
      })
  void seriesMayBeWrittenInAnyUsualWay(String text) {
    assertThat(SeriesText.parse(text)).isEqualTo(new SeriesText("x", Map.of("a", "b")));
  }

  @Test
  void quotedValueMayHoldAnything() {
    assertThat(SeriesText.parse("x{a=\"}, \\\"$1\\\\\\n\"}").labels())
        .containsEntry("a", "}, \"$1\\\n");
  }

  private int explain(String... args) throws IOException {
    Path file = Files.writeString(folder.resolve("weir.yaml"), CONFIG);
    return WeirCommand.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(
            Stream.concat(Stream.of("explain", "--config", file.toString()), Stream.of(args))
                .toArray(String[]::new));
  }
}
