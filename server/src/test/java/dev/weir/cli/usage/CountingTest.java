package dev.weir.cli.usage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.cli.usage.report.Figures;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.MetricUsage.Label;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import dev.weir.router.route.Ingest;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A series is one combination of a name and label values that really occurs. */
class CountingTest {
  private static final String KEEP_ALL = "drop_labels: []\n";
  private static final String[] CITIES = {
    "temperature{city=Orlando,state=FL,region=Southeast,country=USA}",
    "temperature{city=Miami,state=FL,region=Southeast,country=USA}",
    "temperature{city=Boston,state=MA,region=Northeast,country=USA}",
    "temperature{city=NYC,state=NY,region=Northeast,country=USA}",
    "temperature{city=Seattle,state=WA,region=Northwest,country=USA}",
  };
  private static final String[] LATENCIES = {
    "latency{host=A,endpoint=X,status=200}",
    "latency{host=B,endpoint=X,status=200}",
    "latency{host=B,endpoint=X,status=400}",
    "latency{host=B,endpoint=Y,status=200}",
  };

  @ParameterizedTest
  @CsvSource({"'', 5", "country, 5", "city, 4"})
  void droppingALabelSavesOnlyWhatItAloneToldApart(String dropped, long outputs) throws Exception {
    Figures figures =
        new UsageRig("drop_labels: [" + dropped + "]")
            .send(CITIES)
            .send(CITIES)
            .metric("temperature")
            .figures();

    assertThat(figures.inputSeries()).isEqualTo(5);
    assertThat(figures.outputSeries()).isEqualTo(outputs);
  }

  @Test
  void labelsSayTheirValuesAndWhatDroppingEachWouldSave() throws Exception {
    assertThat(new UsageRig("drop_labels: [region]").send(CITIES).metric("temperature").labels())
        .containsExactly(
            new Label("city", 5, true, 1),
            new Label("state", 4, true, 0),
            new Label("region", 3, false, 0),
            new Label("country", 1, true, 0));
  }

  @Test
  void everyValueCountsWhereOutputsRepeatAndOnlyLostLabelsChange() throws Exception {
    UsageRig rig = new UsageRig("drop_labels: [pod, node]");
    for (int pod = 0; pod < 30; pod++) {
      rig.send(
          "load{pod=p%d,node=n%d,route=a}".formatted(pod, pod / 10),
          "load{pod=p%d,node=n%d,route=b}".formatted(pod, pod / 10),
          "load{pod=p%d,node=m,route=a}".formatted(pod));
    }

    assertThat(rig.metric("load").labels())
        .containsExactly(
            new Label("pod", 30, false, 0),
            new Label("node", 4, false, 0),
            new Label("route", 2, true, 1));
  }

  @Test
  void seriesWithFewerLabelsAreOthersAndOrderDoesNotMatter() throws Exception {
    UsageRig rig = new UsageRig(KEEP_ALL);
    for (String method : List.of("X", "Y")) {
      rig.send("errors{method=%s}".formatted(method));
      for (String exception : List.of("A", "B")) {
        rig.send(
            "errors{method=%s,exception=%s}".formatted(method, exception),
            "errors{exception=%s,method=%s}".formatted(exception, method));
      }
    }

    MetricUsage errors = rig.metric("errors");
    assertThat(errors.figures().inputSeries()).isEqualTo(6);
    assertThat(errors.figures().outputSeries()).isEqualTo(6);
    assertThat(errors.labels())
        .containsExactly(new Label("exception", 2, true, 4), new Label("method", 2, true, 3));
  }

  @Test
  void hostsAddOnlyTheCombinationsThatTheyReport() throws Exception {
    UsageRig rig = new UsageRig(KEEP_ALL);
    List<String> services = List.of("database", "api", "webserver");
    String series = "requests{host=%d,service=%s,ok=%b}";

    rig.send(6, i -> series.formatted(1, services.get(i / 2), i % 2 == 0));
    assertThat(rig.metric("requests").figures().outputSeries()).isEqualTo(6);
    rig.send(3, i -> series.formatted(2, services.get(i), true));
    assertThat(rig.metric("requests").figures().outputSeries()).isEqualTo(9);
    rig.send(4, i -> series.formatted(3, services.get(i / 2 * 2), i % 2 == 0));
    assertThat(rig.metric("requests").figures().outputSeries()).isEqualTo(13);
  }

  @ParameterizedTest
  @CsvSource({"'country,region', 2", "'country,region,city', 3", "'country,region,city,state', 3"})
  void theFinestLabelSetsTheCount(String by, long outputs) throws Exception {
    UsageRig rig =
        new UsageRig("rules: [{by: [" + by + "]}]").send(CITIES[0], CITIES[1], CITIES[3]);

    assertThat(rig.metric("temperature").figures().outputSeries()).isEqualTo(outputs);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{aggregate: max} | 4",
        "{aggregate: [max, median, mean, p95, count_samples]} | 20",
        "{aggregate: [count_samples, sum, min, max, mean]} | 20",
        "{aggregate: [count_samples, sum, min, max, mean], by: [endpoint, status]} | 15",
        "{aggregate: [p50, p75, p90, p95, p99], by: [endpoint, status]}, {aggregate: [p50, p75, p90, p95, p99], by: [endpoint]},"
            + " {aggregate: [p50, p75, p90, p95, p99], by: [status]}, {aggregate: [p50, p75, p90, p95, p99], by: []} | 40",
      })
  void eachAggregateOfEachCombinationIsASeries(String rules, long outputs) throws Exception {
    UsageRig rig = new UsageRig(KEEP_ALL + "rules: [" + rules + "]");
    rig.type = SampleType.MEASUREMENT;

    Figures figures = rig.send(LATENCIES).metric("latency").figures();

    assertThat(figures.inputSeries()).isEqualTo(4);
    assertThat(figures.outputSeries()).isEqualTo(outputs);
  }

  @Test
  void fourStatisticsOfTwoCitiesAreEightSeries() throws Exception {
    UsageRig rig = new UsageRig("rules: [{aggregate: [sum, count_samples, min, max]}]");
    rig.type = SampleType.MEASUREMENT;

    rig.send("age{city=Rochester,state=NY}", "age{city=NYC,state=NY}");

    assertThat(rig.metric("age").figures().outputSeries()).isEqualTo(8);
  }

  @Test
  void classicHistogramCountsAsTheSeriesThatAStoreMakesOfIt() throws Exception {
    UsageRig rig = new UsageRig("");
    rig.type = SampleType.CUMULATIVE_HISTOGRAM;
    HistogramPoint point = new HistogramPoint();
    point.bounds.add(1);
    point.counts.add(0);
    point.counts.add(0);

    Ingest ingest = rig.feed(0, List.of("lag"));
    ingest.histogram(point);
    ingest.finish();

    assertThat(rig.metric("lag").figures().outputSeries()).isEqualTo(4);
    assertThat(rig.report().total().inputSeries()).isEqualTo(4);
    assertThat(rig.metric("lag").storedPerHistogram()).isEqualTo(4);
  }

  @Test
  void largeCountsAreWithinTwoPercentThoughRoutersOverlap() throws Exception {
    UsageRig rig = new UsageRig("");

    rig.send(30_000, i -> "hits{pod=%d,path=%d}".formatted(i % 3, i / 3));
    rig.send(15_000, i -> "hits{pod=%d,path=%d}".formatted((i + 1) % 3, (i + 1) / 3));

    MetricUsage hits = rig.metric("hits");
    assertThat(hits.figures().inputSeries()).isCloseTo(30_000, withinPercentage(2));
    assertThat(hits.figures().outputSeries()).isCloseTo(10_000, withinPercentage(2));
    assertThat(hits.labels().get(0).values()).isCloseTo(10_000, withinPercentage(2));
  }

  @Test
  void usageIsAddedUpByTenantRuleAndGroup() throws Exception {
    UsageRig rig =
        new UsageRig(
            """
            drop_labels: [pod, owner]
            usage: {label: owner}
            derived_labels: [{label: owner, from: [{match: "__name__:db_*", value: data}]}]
            rules:
              - {name: quiet, match: "__name__:debug", action: drop}
              - {name: maybe, match: "__name__:hits", by: [pod], preview: true}
            """);
    rig.tenant = "one";
    rig.send(
        "hits{pod=1,owner=web}", "hits{pod=2,owner=web}", "hits{pod=3,owner=ads}", "debug{pod=1}");
    rig.tenant = "two";
    rig.send("hits{pod=1,owner=web}", "db_rows{pod=1}");

    Report report = rig.report();

    assertThat(report.tenants())
        .extracting(
            Report.Share::name, t -> t.figures().inputSeries(), t -> t.figures().outputSeries())
        .containsExactly(tuple("two", 2L, 2L), tuple("one", 4L, 1L));
    assertThat(report.groups())
        .extracting(
            Report.Share::name, g -> g.figures().inputSeries(), g -> g.figures().outputSeries())
        .containsExactly(
            tuple("web", 3L, 2L), tuple("ads", 1L, 1L), tuple("data", 1L, 1L), tuple("", 1L, 0L));
    assertThat(report.rules())
        .extracting(
            Report.RuleUsage::name, r -> r.figures().inputSeries(), r -> r.figures().outputSeries())
        .containsExactly(tuple("quiet", 1L, 0L), tuple("maybe", 4L, 4L), tuple("", 5L, 3L));
    assertThat(report.rules().get(1).examples()).isNotEmpty();
    assertThat(report.drops()).singleElement().matches(drop -> drop.example().contains("debug"));
    assertThat(rig.keepers.usage(Query.parse("two", "HIT", "input", "5")).metrics())
        .extracting(MetricUsage::tenant, MetricUsage::name)
        .containsExactly(tuple("two", "hits"));
  }

  @Test
  void outputsStopAtTheLimitAndSayWhatWasWanted() throws Exception {
    UsageRig rig = new UsageRig("limits: {max_series_per_metric: 100}");

    Report report = rig.send(500, i -> "boom{user=" + i + "}").send("calm").report();

    assertThat(report.metrics().get(0).figures().outputSeries()).isEqualTo(101);
    assertThat(report.metrics().get(0).figures().wantedSeries()).isEqualTo(500);
    assertThat(report.total().outputSeries()).isEqualTo(102);
  }

  @Test
  void metricIsFlaggedWhenAggregatorsOverflowItBelowItsOwnLimit() throws Exception {
    UsageRig rig = new UsageRig("rules: [{match: '__name__:boom', metric_name: renamed}]");
    for (String tenant : List.of("full", "roomy")) {
      rig.tenant = tenant;
      rig.send("boom", "calm");
    }
    rig.overflows.add(new ProcessStatus.Overflow("full", "renamed", 7));

    assertThat(rig.report().metrics())
        .filteredOn(MetricUsage::overflowing)
        .extracting(MetricUsage::tenant, MetricUsage::name, MetricUsage::overflowSamples)
        .containsExactly(tuple("full", "boom", 14L));
    rig.overflows.clear();
    assertThat(rig.report().metrics()).noneMatch(MetricUsage::overflowing);
  }

  @Test
  void metricHasNoMoreOutputsThanItsTenantMay() throws Exception {
    UsageRig rig = new UsageRig("limits: {max_series_per_tenant: 100}");

    MetricUsage metric = rig.send(500, i -> "boom{user=" + i + "}").metric("boom");

    assertThat(metric.figures().outputSeries()).isEqualTo(101);
    assertThat(metric.overflowing()).isTrue();
  }

  @Test
  void separateBucketsTakeOnePlaceUnderALimit() throws Exception {
    UsageRig rig = new UsageRig("limits: {max_series_per_metric: 100}");

    MetricUsage metric =
        rig.send(500, i -> "wait_bucket{le=%d,path=%d}".formatted(i % 10, i / 10))
            .metric("wait_bucket");

    assertThat(metric.figures().outputSeries()).isEqualTo(500);
    assertThat(metric.overflowing()).isFalse();
  }

  @Test
  void inputCountsForThePoolOfItsOutput() throws Exception {
    UsageRig rig =
        new UsageRig(
            """
            rules: [{match: "__name__:debug", action: drop}]
            pools:
              series: 1000
              shares:
                - {name: by-dropped-label, match: "pod:*", percent: 10}
                - {name: web, match: "team:web", percent: 50}
            """);
    var load = new ProcessStatus.Load(0, 0);
    for (String name : List.of("by-dropped-label", "web", "default")) {
      rig.pools.add(new ProcessStatus.Pool(name, 0, load, load, load));
    }
    rig.send(30, i -> "hits{team=web,pod=%d,zone=%d}".formatted(i, i % 3));
    rig.send("hits{team=ads,pod=1}", "hits{team=ads,pod=2}", "debug{team=web}");

    assertThat(rig.report().pools())
        .extracting(
            Report.PoolUsage::name, p -> p.figures().inputSeries(), p -> p.figures().outputSeries())
        .containsExactly(
            tuple("by-dropped-label", 0L, 0L), tuple("web", 30L, 3L), tuple("default", 2L, 1L));
  }

  @Test
  void ratesAreOfTheLastMinute() throws Exception {
    UsageRig rig = new UsageRig("{interval: 10s, rules: [{match: '__name__:up', action: pass}]}");
    Figures total = Figures.NONE;

    for (int i = 0; i < 30; i++) {
      total =
          rig.send(60, n -> "hits{pod=%d,zone=%d}".formatted(n, n % 20))
              .send(30, n -> "up{pod=" + n + "}")
              .report()
              .total();
    }

    assertThat(total.inputSamplesPerSecond()).isCloseTo(30, withinPercentage(5));
    assertThat(total.outputSamplesPerSecond()).isCloseTo(2 + 10, withinPercentage(5));
    rig.pass(65);
    assertThat(rig.report().total().inputSamplesPerSecond()).isZero();
    assertThat(rig.report().history()).anyMatch(moment -> moment.inputSamplesPerSecond() > 25);
  }

  @Test
  void seriesThatEndedAreForgottenButCountInTheirHour() throws Exception {
    UsageRig rig = new UsageRig("stale_after: 60s").send("old{id=1}", "hits{id=1}", "hits{id=2}");

    rig.pass(55);
    assertThat(rig.send("hits{id=3}").metric("hits").figures().outputSeries()).isEqualTo(3);
    rig.pass(32);

    assertThat(rig.report().metrics()).extracting(MetricUsage::name).containsExactly("hits");
    MetricUsage hits = rig.metric("hits");
    assertThat(hits.figures().outputSeries()).isEqualTo(1);
    assertThat(hits.labels()).containsExactly(new Label("id", 1, true, 0));
    assertThat(hits.figures().outputSeriesThisHour()).isEqualTo(3);

    rig.clock.advance(3_600_000);
    Figures total = rig.send("hits{id=3}").report().total();
    assertThat(total.outputSeriesLastHour()).isEqualTo(4);
    assertThat(total.outputSeriesThisHour()).isEqualTo(1);
  }

  @Test
  void abandonedRequestCountsNothingAndHidesNothing() throws Exception {
    UsageRig rig = new UsageRig("");

    rig.feed(0, List.of("hits{id=1}", "lost{id=1}"));
    rig.sendTo(0, List.of("hits{id=1}"));

    assertThat(rig.report().metrics())
        .extracting(MetricUsage::name, metric -> metric.figures().outputSeries())
        .containsExactly(tuple("hits", 1L));
  }

  @Test
  void floodOfNamesKeepsTheLargeMetricsAndTheTotals() throws Exception {
    UsageRig rig = new UsageRig("", 2 << 20);

    rig.send(3000, i -> "early{id=" + i + "}");
    rig.send(60_000, i -> "flood_" + i);
    rig.send(3000, i -> "late{id=" + i + "}");

    Report report = rig.report();
    assertThat(report.metrics().subList(0, 2))
        .allSatisfy(
            metric ->
                assertThat(metric.figures().inputSeries()).isCloseTo(3000, withinPercentage(2)))
        .extracting(MetricUsage::name)
        .containsExactlyInAnyOrder("early", "late");
    assertThat(report.metricCount()).isLessThan(2000);
    assertThat(report.total().inputSeries()).isCloseTo(66_000, withinPercentage(2));
    assertThat(report.total().outputSeries()).isCloseTo(66_000, withinPercentage(2));
    assertThat(report.notes()).singleElement().asString().contains("more names than memory");
  }
}
