package dev.weir.loadtest;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          loadtest                                                | Missing required subcommand
          loadtest throughput --series 1500                       | --series must be a multiple of 1000
          loadtest throughput --churn 2                           | --churn must be
          loadtest throughput --duration 5                        | not a duration such as 30s
          loadtest throughput --protocol statsd --points delta    | needs an OTLP --protocol
          loadtest throughput --protocol remote-write --gzip      | --gzip needs an OTLP
          loadtest throughput --pass --points delta               | --pass needs cumulative counters
          loadtest throughput --protocol scrape --rate 10         | is paced by --interval
          loadtest throughput --vmagent no-such-file              | no-such-file is not a program
          loadtest throughput --statsd-exporter no-such-file      | needs --protocol statsd
          loadtest faults --faults meteor                         | kill-router
          loadtest faults --aggregators 1 --faults scale-down     | would leave no aggregator
          loadtest soak --rate 0                                  | --rate must be above 0
          loadtest scaling --cores 1                              | --cores must be
          loadtest fanout --aggregators 0                         | --aggregators must be
          """)
  void wrongOptionIsExplainedBeforeAnythingStarts(String arguments, String explanation) {
    var errors = new StringWriter();

    int status = Main.commandLine().setErr(new PrintWriter(errors)).execute(arguments.split(" "));

    assertThat(status).isEqualTo(2);
    assertThat(errors.toString()).contains(explanation).doesNotContain("\tat ");
  }
}
