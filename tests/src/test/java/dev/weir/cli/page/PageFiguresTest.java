package dev.weir.cli.page;

import static dev.weir.common.Eventually.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weir.common.Http;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.util.Collections;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** An operator trims some metrics, and checks the page's figures against what they know. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_CHROMIUM", matches = ".+")
class PageFiguresTest {
  private static final String SETTINGS =
      """
      interval: 1s
      stale_after: 30m
      limits: {overrides: [{metric: capped, max_series: 49}]}
      rules:
        - {name: idea, match: '__name__:visits', by: [page], preview: true}
      """;
  private static final IntFunction<String> LOGINS = i -> "logins:1|c|#user:" + i;

  private OneProcess weir;
  private Browser browser;

  @Test
  void figuresAreThoseOfTheStoreAndAgreeWithEachOther() throws Exception {
    try (Workspace workspace = Workspace.temporary();
        Browser started = Browser.in(workspace)) {
      browser = started;
      weir = new OneProcess(workspace, SETTINGS);
      browser.open(Loopback.url(weir.admin, "/"));

      classicHistogramsCountAsAStoreDoes();
      everyTeamHasItsShare();
      savingIsForTheClusterWhateverIsInView();
      previewHasAFigureAndIsAdvised();
      metricAtItsLimitHasOneSaving();
      adviceKnowsGaugesAndHistograms();
      appliedRuleIsTakingEffect();
      dottedNameIsTranslated();
      liveSampleCarriesItsTypeAndOutlastsARestart();
      linkArrivesAtItsSection();
    }
  }

  private void classicHistogramsCountAsAStoreDoes() throws Exception {
    String bounds = IntStream.rangeClosed(1, 15).mapToObj(Integer::toString).collect(joining(","));
    String point =
        """
        {"attributes": [{"key": "path", "value": {"stringValue": "/%d"}}], "timeUnixNano": "%d000000",
         "count": "16", "explicitBounds": [%s], "bucketCounts": [%s]}""";
    String counts = String.join(",", Collections.nCopies(16, "1"));
    String points =
        IntStream.range(0, 100)
            .mapToObj(i -> point.formatted(i, System.currentTimeMillis(), bounds, counts))
            .collect(joining(","));
    String request =
        """
        {"resourceMetrics": [{"scopeMetrics": [{"metrics": [
          {"name": "lag", "histogram": {"aggregationTemporality": 2, "dataPoints": [%s]}}]}]}]}"""
            .formatted(points);
    eventually(
        () ->
            assertThat(
                    new Http(weir.http).post("/v1/metrics", "application/json", request).status())
                .isEqualTo(200));
    eventually(
        () ->
            assertThat(browser.text("#totals"))
                .containsPattern("Series in\\s+1,800")
                .containsPattern("Series out\\s+1,800"));
  }

  private void everyTeamHasItsShare() throws Exception {
    send(24, i -> "work_%d:1|c|#team:team-%d".formatted(i, i));
    eventually(
        () ->
            assertThat(browser.run("return document.querySelectorAll('td.share').length").asInt())
                .isEqualTo(25));
    String sum =
        "return [...document.querySelectorAll('td.share')].reduce((a, td) => a + parseFloat(td.innerText), 0)";
    assertThat(browser.run(sum).asDouble()).isCloseTo(100, within(1.3));
  }

  private void savingIsForTheClusterWhateverIsInView() throws Exception {
    send(40, LOGINS);
    browser.awaitText("#totals", "1,821", "in 2 metrics");
    find("work_7");
    assertThat(browser.text("#totals")).contains("1,821", "in 2 metrics");
  }

  private void previewHasAFigureAndIsAdvised() throws Exception {
    send(60, i -> "visits:1|c|#page:%d,user:%d".formatted(i % 3, i));
    browser.awaitText("#rules-view", "would be 3");
    open("visits");
    browser.awaitText("tr.details", "from 60 series to about 3", "already a preview", "name: idea");
  }

  private void metricAtItsLimitHasOneSaving() throws Exception {
    send(200, i -> "capped:1|c|#user:" + i);
    open("capped");
    browser.awaitText("#metrics-view", "to save 49", "from 50 series to about 1");
    assertThat(browser.text("tr.details table")).containsPattern("user\\s+200\\s+49");
  }

  private void adviceKnowsGaugesAndHistograms() throws Exception {
    send(30, i -> "depth:1|g|#user:" + i);
    open("depth");
    browser.awaitText("tr.details", "will be summed");
    send(60, i -> "wait_bucket:1|c|#user:%d,le:%d".formatted(i / 2, i % 2));
    open("wait_bucket");
    browser.awaitText("tr.details", "__name__:wait_{bucket,count,sum}");
  }

  private void appliedRuleIsTakingEffect() throws Exception {
    open("logins");
    weir.configure(
        SETTINGS
            + browser.run("return document.querySelector('.details .rule').textContent").asText());
    browser.awaitText("#metrics-view", "taking effect");
    send(40, LOGINS);
    browser.awaitText("#metrics-view", "41 → 1");
    browser.awaitText("#totals", "once new rules have taken effect");
  }

  private void dottedNameIsTranslated() throws Exception {
    browser.click("#explain-form input");
    browser.press("shop.orders" + Browser.ENTER);
    browser.awaitText("#explain-view", "shop.orders becomes shop_orders", "sum of gauge");
  }

  private void liveSampleCarriesItsTypeAndOutlastsARestart() throws Exception {
    browser.click("#sample-form input");
    browser.press("took" + Browser.ENTER);
    watchFor("took_before");
    browser.click("#sample-view button");
    browser.awaitText("#explain-view", "measurement from statsd");
    assertThat(browser.text("#state")).doesNotContain("partial");
    assertThat(browser.errors()).isEmpty();

    weir.kill();
    browser.awaitText("#sample-view", "Trying again");
    weir.start();
    watchFor("took_after");
    browser.awaitText("#state", "partial");
    browser.awaitText("#notices", "restart");
  }

  private void linkArrivesAtItsSection() throws Exception {
    send(24, i -> "work_%d:1|c|#team:team-%d".formatted(i, i));
    browser.awaitText("#shares-view", "team-23");
    browser.open("about:blank");
    browser.open(Loopback.url(weir.admin, "/#drops"));
    browser.awaitText("#shares-view", "team-23");
    String top = "return document.getElementById('drops').getBoundingClientRect().top";
    assertThat(browser.run(top).asInt()).isBetween(0, 700);
  }

  private void watchFor(String name) throws Exception {
    eventually(
        () -> {
          Statsd.send(weir.statsd, name + ":5|ms");
          assertThat(browser.text("#sample-view")).contains(name);
        });
  }

  private void find(String name) throws Exception {
    browser.run("const box = document.getElementById('search'); box.focus(); box.select()");
    browser.press(name);
    eventually(
        () -> {
          assertThat(browser.text("#metrics-view tbody tr")).startsWith(name);
          assertThat(
                  browser
                      .run("return document.querySelectorAll('#metrics-view [data-toggle]').length")
                      .asInt())
              .isOne();
        });
  }

  private void open(String name) throws Exception {
    find(name);
    browser.click("#metrics-view button[aria-expanded]");
  }

  private void send(int count, IntFunction<String> line) throws IOException {
    Statsd.send(weir.statsd, count, line);
  }
}
