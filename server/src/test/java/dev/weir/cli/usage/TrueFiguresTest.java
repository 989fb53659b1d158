package dev.weir.cli.usage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.usage.report.Advice;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import dev.weir.router.route.Ingest;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Figures and advice that an operator would check against the store, or against each other. */
class TrueFiguresTest {
  private static final IntFunction<String> USERS =
      i -> "hits{pod=%d,user=%d,zone=%d}".formatted(i % 2, i / 2, i / 2 % 3);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          # type               | configuration                         | in  | out
          CUMULATIVE_HISTOGRAM | ``                                    | 120 | 60
          CUMULATIVE_HISTOGRAM | rules: [{aggregate: count}]           | 120 | 10
          CUMULATIVE_HISTOGRAM | limits: {max_series_per_metric: 4}    | 120 | 30
          SUMMARY              | ``                                    | 100 | 20
          SUMMARY              | unmatched: pass                       | 100 | 100
          """)
  void histogramsAndSummariesCountAsInAStore(SampleType type, String yaml, long in, long out)
      throws Exception {
    UsageRig rig = new UsageRig(yaml);
    rig.type = type;
    for (int i = 0; i < 20; i++) {
      sendPoint(rig, "lag{pod=%d,path=%d}".formatted(i % 2, i / 2), 3);
    }

    Report report = rig.report();
    assertThat(List.of(report.total(), report.metrics().get(0).figures()))
        .allMatch(figures -> figures.inputSeries() == in && figures.outputSeries() == out);
  }

  @Test
  void histogramThatLosesBucketsComesToCountForLess() throws Exception {
    UsageRig rig = new UsageRig("");
    rig.type = SampleType.CUMULATIVE_HISTOGRAM;
    sendPoint(rig, "lag", 9);
    for (int minute = 0; minute < 16; minute++) {
      rig.pass(60);
      sendPoint(rig, "lag", 2);
    }

    assertThat(rig.metric("lag").figures().outputSeries()).isEqualTo(5);
    assertThat(rig.report().total().outputSeries()).isEqualTo(5);
  }

  @Test
  void savingsAreForTheClusterWhateverIsListed() throws Exception {
    UsageRig rig = new UsageRig("");
    rig.send(600, USERS).send(50, i -> "logins{user=" + i + "}").pass(3);

    Report one = rig.keepers.usage(Query.parse(null, "log", null, "1"));
    assertThat(one.savings()).isEqualTo(new Report.Savings(297 + 49, 2, 0));
  }

  @Test
  void appliedAdviceIsTakingEffectUntilTheOldSeriesAreStale() throws Exception {
    UsageRig rig = new UsageRig("");
    Advice advice = rig.send(600, USERS).send("other").metric("hits").advice();
    rig.reload("rules:\n" + advice.rule());
    assertThat(rig.metric("hits").takingEffect()).isEqualTo(new MetricUsage.Change(null));
    assertThat(rig.metric("hits").advice()).isNull();

    rig.send(600, USERS).send("other");
    assertThat(rig.metric("hits").takingEffect()).isEqualTo(new MetricUsage.Change(3L));
    assertThat(rig.metric("other").takingEffect()).isNull();
    assertThat(rig.report().savings()).isEqualTo(new Report.Savings(0, 0, 300));

    for (int minute = 0; minute < 8; minute++) {
      rig.send(600, USERS).pass(60);
    }
    assertThat(rig.metric("hits").takingEffect()).isNull();
    assertThat(rig.metric("hits").figures().outputSeries()).isEqualTo(3);
  }

  @Test
  void previewHasItsOwnFigureAndIsWhatIsAdvised() throws Exception {
    UsageRig rig = new UsageRig("rules: [{name: idea, by: [pod, zone], preview: true}]");
    Report report = rig.send(600, USERS).report();
    assertThat(report.rules().get(0).figures().outputSeries()).isEqualTo(6);
    assertThat(report.total().outputSeries()).isEqualTo(300);

    rig.reload("rules: [{name: idea, by: [zone], preview: true}]");
    report = rig.send(600, USERS).report();
    assertThat(report.rules().get(0).figures().outputSeries()).isEqualTo(3);
    Advice advice = report.metrics().get(0).advice();
    assertThat(advice.replaces()).isEqualTo("idea");
    assertThat(advice.seriesLeft()).isEqualTo(3);
    assertThat(advice.rule()).contains("by: [zone]").doesNotContain("preview");
  }

  @Test
  void metricAtItsLimitHasOneFigureForTheSaving() throws Exception {
    UsageRig rig = new UsageRig("limits: {max_series_per_metric: 100}");
    MetricUsage hits = rig.send(600, USERS).metric("hits");

    assertThat(
            List.of(
                hits.advice().savedSeries(),
                hits.labels().get(0).savedSeries(),
                hits.figures().outputSeries() - hits.advice().seriesLeft(),
                rig.report().savings().series()))
        .containsOnly(98L);
  }

  @Test
  void adviceSaysThatAGaugeWillBeSummedAndTakesAllOfAHistogram() throws Exception {
    UsageRig rig = new UsageRig("");
    rig.send(50, i -> "depth{user=" + i + "}");
    rig.type = SampleType.CUMULATIVE_COUNTER;
    rig.send(100, i -> "lag_bucket{user=%d,le=%d}".formatted(i / 2, i % 2));
    for (String name : List.of("lag_count", "lag_sum", "lone_count")) {
      rig.send(50, i -> name + "{user=" + i + "}");
    }

    assertThat(rig.metric("depth").advice().notes()).singleElement().asString().contains("summed");
    assertThat(rig.metric("lag_bucket").advice().rule())
        .contains("__name__:lag_{bucket,count,sum}")
        .isEqualTo(rig.metric("lag_sum").advice().rule());
    assertThat(rig.metric("lone_count").advice().rule()).contains("__name__:lone_count\n");
    assertThat(rig.metric("lone_count").advice().notes()).isEmpty();
  }

  /** The point has that many bounds, or quantiles. */
  private static void sendPoint(UsageRig rig, String series, int bounds) {
    HistogramPoint point = new HistogramPoint();
    for (int i = 0; i < bounds; i++) {
      point.bounds.add(i / 10.0);
      point.counts.add(0);
    }
    if (rig.type != SampleType.SUMMARY) {
      point.counts.add(0);
    }
    Ingest ingest = rig.feed(0, List.of(series));
    ingest.histogram(point);
    ingest.finish();
  }
}
