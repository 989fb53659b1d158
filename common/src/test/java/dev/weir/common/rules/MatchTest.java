package dev.weir.common.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatchTest {
  private final Labels series = Labels.of("__name__", "job:up", "env", "prod", "route", "GET /a");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          __name__:job:* env:{prod, stage} | true
          __name__:job:* env:stage         | false
          env:!test env:!stage             | true
          zone:*                           | false
          zone:!x                          | false
          !zone:x                          | true
          !zone:*                          | true
          !env:prod                        | false
          route:"GET /*"                   | true
          route:GET\\ /a                   | true
          """)
  void filtersOnLabels(String match, boolean expected) {
    assertThat(Match.parse(match).matches(series, Source.OTLP, SampleType.GAUGE))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          __metric_type__:*_counter         | STATSD | DELTA_COUNTER      | true
          __metric_type__:*_counter         | STATSD | GAUGE              | false
          __metric_source__:dogstatsd       | STATSD | SET                | true
          __metric_source__:!dogstatsd      | STATSD | SET                | false
          __metric_source__:prometheus      | SCRAPE | GAUGE              | true
          __temporality__:delta             | STATSD | MEASUREMENT        | true
          __temporality__:!delta            | OTLP   | GAUGE              | false
          __otel_temporality__:delta        | STATSD | DELTA_COUNTER      | false
          __otel_type__:exp_histogram       | OTLP   | DELTA_EXPONENTIAL  | true
          !__otel_type__:gauge              | STATSD | GAUGE              | true
          """)
  void filtersOnTypeSourceAndTemporality(
      String match, Source source, SampleType type, boolean expected) {
    assertThat(Match.parse(match).matches(series, source, type)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "median, 0.5, _median",
    "p5, 0.05, _p5",
    "p99.9, 0.999, _p99_9",
    "P9999, 0.9999, _p9999",
    "p100, 1, _p100"
  })
  void percentilesHaveTheirQuantileAndSuffix(String word, double quantile, String suffix) {
    assertThat(Aggregate.parse(word).quantile()).isEqualTo(quantile);
    assertThat(Aggregate.parse(word).suffix()).isEqualTo(suffix);
  }
}
