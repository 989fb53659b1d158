package dev.weir.router.exposition;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpositionParserTest {
  private final ExpositionParser parser = new ExpositionParser();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a 1                            | a{} 1.0
          a:b{} -1.5e3 1700000000123     | a:b{} -1500.0 @1700000000123
          a { y = "2" , x="1", }   +Inf  | a{x="1",y="2"} Infinity
          a{x=""} -inf                   | a{} -Infinity
          a{x="} #,é"} NaN               | a{x="} #,é"} NaN
          a{x="\\"\\n\\\\"} 1            | a{x="\\"\\n\\\\"} 1.0
          a{x="C:\\dir"} 1               | a{x="C:\\\\dir"} 1.0
          {"a.é","k.8"="v"} 1            | a__{k_8="v"} 1.0
          a 1 # {id="7"} 0.5 1700000000  | a{} 1.0 # {id="7"} 0.5 @1700000000000
          a 1 # {id="7                   | a{} 1.0
          a                              | the value is not a number
          a 0x10                         | the value is not a number
          a-b 1                          | the value is not a number
          1a 1                           | expected a metric's name
          {x="1"} 1                      | the metric must be named once
          a{__name__="b"} 1              | the metric must be named once
          a{x=1} 1                       | expected ="value" after a label's name
          a{x="1} 1                      | expected ="value" after a label's name
          a{x="1" y="2"} 1               | expected , or } after a label
          a{x="1",                       | expected a label's name or }
          a{x="1",x="2"} 1               | a label is given twice
          a 1 -5                         | the timestamp is not a time in Unix milliseconds
          a 1 2 3                        | there is text after the timestamp
          """)
  void lineIsReadOrCostsOnlyItself(String line, String expected) {
    assertThat(read(line + "\r\n\nnext 2", false)).containsExactly(expected, "next{} 2.0");
  }

  @Test
  void openMetricsTimesAreInSeconds() {
    assertThat(read("a 1 1700000000.25\n# EOF\n", true)).containsExactly("a{} 1.0 @1700000000250");
  }

  @ParameterizedTest
  @CsvSource({
    "counter, x, COUNTER",
    "counter, x_total, COUNTER",
    "counter, x_created, CREATED",
    "counter, x_other, UNKNOWN",
    "gauge, x, GAUGE",
    "gauge, x_created, UNKNOWN",
    "histogram, x_bucket, COUNTER",
    "histogram, x_sum, COUNTER",
    "gaugehistogram, x_bucket, GAUGE",
    "summary, x, QUANTILE",
    "summary, x_count, COUNTER",
    "info, x_info, GAUGE",
    "stateset, x, GAUGE",
    "untyped, x, UNKNOWN",
  })
  void kindFollowsTheFamily(String type, String name, SeriesKind kind) {
    reset("# TYPE x " + type + "\n# a remark\n" + name + " 1\n", true);

    assertThat(parser.next()).isTrue();
    assertThat(parser.kind()).isEqualTo(kind);
  }

  @Test
  void helpEndsWithItsFamily() {
    reset("# HELP x One\\ntwo \"2\"\n# TYPE x gauge\nx 1\ny 1\n", false);

    parser.next();
    assertThat(parser.help().toArray()).asString(UTF_8).isEqualTo("One\ntwo \"2\"");
    parser.next();
    assertThat(parser.help().size()).isZero();
    assertThat(parser.where()).isEqualTo("line 4: y 1");
  }

  private void reset(String page, boolean openMetrics) {
    byte[] bytes = page.getBytes(UTF_8);
    parser.reset(bytes, bytes.length, openMetrics);
  }

  private List<String> read(String page, boolean openMetrics) {
    reset(page, openMetrics);
    List<String> lines = new ArrayList<>();
    while (parser.next()) {
      lines.add(parser.fault() != null ? parser.fault() : sample());
    }
    return lines;
  }

  private String sample() {
    String sample = parser.labels() + " " + parser.value() + at(parser.timeMillis());
    return parser.hasExemplar()
        ? "%s # %s %s%s"
            .formatted(
                sample,
                parser.exemplarLabels(),
                parser.exemplarValue(),
                at(parser.exemplarMillis()))
        : sample;
  }

  private static String at(long millis) {
    return millis == ExpositionParser.NO_TIME ? "" : " @" + millis;
  }
}
