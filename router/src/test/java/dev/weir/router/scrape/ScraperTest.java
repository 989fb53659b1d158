package dev.weir.router.scrape;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.SampleType;
import dev.weir.router.discovery.Roster;
import dev.weir.router.fetch.Fetcher;
import dev.weir.router.fetch.Page;
import dev.weir.router.fetch.ScrapeFailure;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import dev.weir.router.lines.Text;
import dev.weir.router.route.Written.Sample;
import dev.weir.router.scrape.ScrapeStats.Health;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScraperTest {
  private static final String BARE = "drop_labels: [job, instance]";
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final long NANOS_PER_MILLI = 1_000_000;

  @Test
  void pageBecomesTypedSamplesAndReports() {
    ScrapeRig rig = new ScrapeRig("tenant: shop", "");

    List<Sample> samples =
        rig.serve(
            """
            # HELP hits Requests.
            # TYPE hits counter
            hits{code="200"} 7
            not a sample
            # TYPE queue_count gauge
            queue_count 2
            # TYPE wait summary
            wait{quantile="0.5"} 1
            wait_count 4
            """);

    assertThat(samples)
        .map(Sample::toString)
        .containsExactlyInAnyOrder(
            "hits{code=200,job=j} 7",
            "queue_count{job=j} 2",
            "wait_count{job=j} 4",
            "up{job=j} 1",
            "scrape_duration_seconds{job=j} 0",
            "scrape_samples_scraped{job=j} 4",
            "scrape_samples_post_metric_relabeling{job=j} 4",
            "scrape_series_added{job=j} 4");
    assertThat(samples).map(Sample::tenant).containsOnly("shop");
    assertThat(named("hits", samples).help()).isEqualTo("Requests.");
    assertThat(named("hits", samples).recipe().type()).isEqualTo(SampleType.CUMULATIVE_COUNTER);
    assertThat(named("queue_count", samples).recipe().type()).isEqualTo(SampleType.GAUGE);
    assertThat(rig.drops.total(DropReason.SUMMARY_QUANTILE)).isOne();
    assertThat(rig.drops.lastExample(DropReason.MALFORMED))
        .contains("http://t:1/metrics", "line 4: not a sample");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "false | a{exported_exported_job=own,exported_job=older,job=j} 1",
        "true  | a{exported_job=older,job=own} 1"
      })
  void honorLabelsSettlesAClash(boolean honor, String expected) {
    ScrapeRig rig = new ScrapeRig("honor_labels: " + honor, "");

    assertThat(lines(rig.serve("a{job=\"own\",exported_job=\"older\"} 1"))).contains(expected);
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void honorTimestampsChoosesTheTimeAndWhetherTheSeriesGoesStale(boolean honor) {
    ScrapeRig rig = new ScrapeRig("honor_timestamps: " + honor, BARE);

    assertThat(named("a", rig.serve("a 1 1700000000000")).timeNanos() / NANOS_PER_MILLI)
        .isEqualTo(honor ? 1_700_000_000_000L : rig.nowMillis);
    assertThat(lines(rig.serve("")).contains("a stale")).isEqualTo(!honor);
  }

  @Test
  void seriesWithItsOwnTimestampsGoesStaleWhereThatIsAskedFor() {
    ScrapeRig rig = new ScrapeRig("track_timestamps_staleness: true", BARE);
    rig.serve("memory{id=\"old\"} 1 1700000000000");

    assertThat(lines(rig.serve("memory{id=\"new\"} 2 1700000001000")))
        .contains("memory{id=old} stale", "memory{id=new} 2");
    assertThat(lines(rig.refuse())).contains("memory{id=new} stale");
  }

  @Test
  void typeLineHoldsWhereverItIsOnThePage() {
    List<Sample> samples =
        new ScrapeRig("", BARE)
            .serve(
                """
                # TYPE readers_count gauge
                # HELP readers_count Open now.
                # HELP forks Since the start.
                forks 9
                readers_count 6
                # TYPE forks counter
                """);

    assertThat(named("readers_count", samples).recipe().type()).isEqualTo(SampleType.GAUGE);
    assertThat(named("readers_count", samples).help()).isEqualTo("Open now.");
    assertThat(named("forks", samples).recipe().type()).isEqualTo(SampleType.CUMULATIVE_COUNTER);
  }

  @Test
  void createdLinesGiveStartTimesAndExemplarsAreKept() {
    List<Sample> samples =
        new ScrapeRig("", BARE)
            .serve(
                """
                # TYPE a counter
                a_total{k="1"} 1
                a_created{k="1"} 1700000001.5
                a_total{k="2"} 2
                broken
                # TYPE h histogram
                h_bucket{le="+Inf"} 3 # {trace_id="t"} 0.5 1700000009
                h_count 3
                h_created 1700000002
                # EOF
                """);

    assertThat(samples.stream().filter(sample -> !isReport(sample)))
        .map(
            sample ->
                sample
                    + (sample.value().startsWith("#")
                        ? ""
                        : " from " + sample.startNanos() / NANOS_PER_MILLI))
        .containsExactlyInAnyOrder(
            "a_total{k=1} 1 from 1700000001500",
            "a_total{k=2} 2 from 0",
            "h_bucket{le=+Inf} # {trace_id=t} 0.5 at 1700000009000000000",
            "h_bucket{le=+Inf} 3 from 1700000002000",
            "h_count 3 from 1700000002000");
  }

  @Test
  void seriesThatRelabellingMakesAlikeStayApartAndDroppedOnesAreCounted() {
    ScrapeRig rig =
        new ScrapeRig(
            """
            sample_limit: 2, metric_relabel_configs: [
              {action: labeldrop, regex: cpu}, {action: drop, source_labels: [__name__], regex: b}]""",
            BARE);

    List<Sample> samples = rig.serve("a{cpu=\"0\"} 1\na{cpu=\"1\"} 2\nb 3");

    assertThat(lines(samples)).containsExactlyInAnyOrder("a 1", "a 2", "up 1");
    assertThat(samples).map(Sample::series).doesNotHaveDuplicates();
    assertThat(named("scrape_samples_scraped", samples).value()).isEqualTo("3");
    assertThat(named("scrape_samples_post_metric_relabeling", samples).value()).isEqualTo("2");
    assertThat(rig.drops.total(DropReason.RELABEL)).isOne();
  }

  @Test
  void seriesGoStaleOnceWhenTheyLeaveThePageOrTheScrapeFails() {
    ScrapeRig rig = new ScrapeRig("", BARE);
    long series = named("b", rig.serve("a 1\nb 1")).series();

    List<Sample> second = rig.serve("c 2\na 2");
    assertThat(lines(second)).containsExactlyInAnyOrder("a 2", "b stale", "c 2", "up 1");
    assertThat(named("scrape_series_added", second).value()).isEqualTo("1");
    assertThat(named("b", second).series()).isEqualTo(series);
    assertThat(lines(rig.serve("a 3\nc 3"))).containsExactlyInAnyOrder("a 3", "c 3", "up 1");
    assertThat(lines(rig.refuse())).containsExactlyInAnyOrder("a stale", "c stale", "up 0");
    assertThat(lines(rig.refuse())).containsExactly("up 0");
    assertThat(rig.scraper.stats().targets(Health.DOWN)).isOne();
    assertThat(rig.scraper.stats().failures(Reason.CONNECTION)).isEqualTo(2);
  }

  @Test
  void targetThatGoesEndsItsSeriesAndItsLastAnswerIsIgnored() {
    ScrapeRig rig = new ScrapeRig("", BARE);
    rig.serve("a 1");
    Fetcher.Outcome underWay = rig.awaitFetch();

    rig.discovery.reload(ConfigLoader.parse(""));
    underWay.failed(new ScrapeFailure(Reason.TIMEOUT, "late"));

    assertThat(rig.pass(0)).hasSize(6).map(Sample::value).containsOnly("stale");
    assertThat(rig.pass(60_000)).isEmpty();
    assertThat(rig.fetches).isEmpty();
    assertThat(rig.scraper.stats().targets(Health.UP)).isZero();
  }

  @Test
  void targetThatAnotherRouterTakesGetsNoStaleMarkersAndIsTheSameSeriesThere() {
    ScrapeRig rig = new ScrapeRig("", BARE);
    Sample here = named("a", rig.serve("a 1"));

    rig.discovery.share(new Roster("me", Set.of("another")));

    assertThat(rig.pass(60_000)).isEmpty();
    assertThat(rig.fetches).isEmpty();
    ScrapeRig other = new ScrapeRig("", BARE);
    other.nowMillis += 3_700;
    Sample there = named("a", other.serve("a 2"));
    assertThat(there.series()).isEqualTo(here.series());
    assertThat((there.timeNanos() - here.timeNanos()) / NANOS_PER_MILLI % 10_000).isZero();
  }

  @Test
  void reloadOfRelabellingEndsOnlyTheSeriesThatItChanges() {
    ScrapeRig rig = new ScrapeRig("", BARE);
    long series = named("a", rig.serve("a 1\nb 1")).series();

    rig.discovery.reload(
        ConfigLoader.parse(
            ScrapeRig.config(
                "metric_relabel_configs: [{action: drop, source_labels: [__name__], regex: b}]")));
    List<Sample> samples = rig.serve("a 2\nb 2");

    assertThat(lines(samples)).containsExactlyInAnyOrder("a 2", "b stale", "up 1");
    assertThat(named("a", samples).series()).isEqualTo(series);
  }

  @Test
  void reportsAreNotWordFromTheTarget() {
    ScrapeRig rig = new ScrapeRig("", BARE);
    rig.refuse();
    rig.serve("a 1");

    assertThat(rig.distinctSenders()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "a 1;b 2;c 3, false, SAMPLE_LIMIT",
    "<html>;</html>, false, MALFORMED",
    "a 1;b 2, true, MALFORMED"
  })
  void unusablePageGivesNoSample(String page, boolean openMetrics, Reason reason) {
    ScrapeRig rig = new ScrapeRig("sample_limit: 2", BARE);

    assertThat(lines(rig.serve(page.replace(';', '\n'), openMetrics))).containsExactly("up 0");
    assertThat(rig.scraper.stats().failures(reason)).isOne();
  }

  @Test
  void scrapesKeepTheirRhythmNeverOverlapAndSurviveAClockThatStepsBack() {
    ScrapeRig rig = new ScrapeRig("scrape_interval: 5s", BARE);
    rig.serve("");
    long first = rig.nowMillis;
    Fetcher.Outcome slow = rig.awaitFetch();
    assertThat(rig.nowMillis - first).isEqualTo(5_000);
    rig.pass(20_000);
    assertThat(rig.fetches).isEmpty();
    slow.failed(new ScrapeFailure(Reason.TIMEOUT, "late"));
    rig.serve("");

    rig.pass(-3_600_000);
    rig.pass(5_000);

    assertThat(rig.fetches).hasSize(1);
  }

  @Test
  void largePageArrivesWholeOnceAggregatorsAnswer() {
    ScrapeRig rig = new ScrapeRig("", BARE);
    rig.accepting = false;
    rig.serve(
        IntStream.range(0, 20_000)
            .mapToObj(i -> "a{k=\"" + "x".repeat(200) + i + "\"} 1\n")
            .collect(Collectors.joining()));

    rig.accepting = true;

    assertThat(rig.pass(1000)).hasSize(20_000 + HealthSeries.values().length);
  }

  @Test
  void scrapeAllocatesNothingForEachSample() {
    ScrapeRig rig =
        new ScrapeRig("metric_relabel_configs: [{action: labeldrop, regex: cpu}]", BARE);
    rig.recording = false;
    int series = 5_000;
    ByteWriter body = new ByteWriter();
    for (int i = 0; i < series; i++) {
      body.put(Text.of("a_total{cpu=\"0\",job=\"own\",k=\"" + i + "\"} 1.5e3\n"));
    }
    Page page = new Page(body, false, false, () -> {});
    long least = Long.MAX_VALUE;

    for (int scrape = 0; scrape < 10; scrape++) {
      rig.awaitFetch().fetched(page);
      long before = THREADS.getCurrentThreadAllocatedBytes();
      rig.pass(0);
      least = Math.min(least, THREADS.getCurrentThreadAllocatedBytes() - before);
    }

    assertThat(least / series).as("bytes for each sample; no object has under 16").isLessThan(8);
  }

  private static boolean isReport(Sample sample) {
    return sample.output().startsWith("scrape_") || sample.output().startsWith("up");
  }

  private static List<String> lines(List<Sample> samples) {
    return samples.stream()
        .map(Sample::toString)
        .filter(line -> !line.startsWith("scrape_"))
        .toList();
  }

  private static Sample named(String name, List<Sample> samples) {
    return samples.stream()
        .filter(sample -> sample.output().replaceFirst("\\{.*", "").equals(name))
        .findFirst()
        .orElseThrow();
  }
}
