package dev.weir.cli.page;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** One visit to the page, in the order in which a user would come to things. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_CHROMIUM", matches = ".+")
class PageTest {
  private static final String MARKUP = "<img src=x onerror=document.title=1><b>bold</b>";
  private static final String SETTINGS =
      """
      interval: 1s
      stale_after: 30m
      limits: {max_series_per_tenant: 50}
      rules:
        - {name: "<i>maybe</i>", match: "__name__:logins", by: [team], preview: true}
        - {name: quiet, match: "__name__:debug", action: drop}
      pools: {samples_per_second: 1000, shares: [{name: "<u>web</u>", match: "team:*", percent: 60}]}
      """;

  private Cluster cluster;
  private Browser browser;

  @Test
  void showsTheClusterAndSendersTextOnlyAsText() throws Exception {
    try (Workspace workspace = Workspace.temporary()) {
      Path queries = Files.createDirectories(workspace.path("queries"));
      String settings = SETTINGS + "impact: {paths: ['" + queries + "']}\n";
      cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 1, settings);
      try (Browser started = Browser.in(workspace)) {
        browser = started;
        browser.open(Loopback.url(cluster.router(0).port(Listener.ADMIN), "/").toString());

        seeWhatToDoFirst();
        openAMetricByKeyboard();
        readTheOtherSections();
        seeWhoReadsIt(queries);
        watchAndExplainASeries();
        seeWhichMetricMeetsTheTenantsLimit();
        changeTheLook();
        assertThat(
                browser
                    .run("return document.querySelectorAll('main :is(img, b, i, u)').length")
                    .asInt())
            .isZero();
        assertThat(browser.run("return document.title").asText()).isEqualTo("Weir");
        assertThat(browser.errors()).isEmpty();
        meetFailures();
      }
    }
  }

  private void seeWhatToDoFirst() throws Exception {
    shows("#metrics-view", "No series have arrived lately", "/dev/udp");
    shows("#drops-view", "Nothing has been dropped");
    shows("#state", "live");
  }

  private void openAMetricByKeyboard() throws Exception {
    eventually(
        () -> {
          sendTraffic();
          assertThat(browser.text("#metrics-view")).contains("drop user to save 39", "debug");
        });
    browser.press("/login");
    eventually(() -> assertThat(browser.text("#metrics-view")).doesNotContain("debug"));

    // Past the three headings that sort.
    browser.press(Browser.TAB.repeat(4) + Browser.ENTER);
    shows("tr.details", "from 40 series to about 1", "by: [team]", "not written");

    String drawn = browser.text("#legend");
    eventually(
        () -> assertThat(browser.text("#legend")).isNotEqualTo(drawn).contains(" in", " out"));
    assertThat(browser.run("return document.activeElement.ariaExpanded").asText())
        .isEqualTo("true");
  }

  private void readTheOtherSections() throws Exception {
    shows("#totals", "Reduction", "51%");
    shows("#shares-view", MARKUP);
    shows("#drops-view", "a drop rule matched", MARKUP);
    shows("#pools-view", "<u>web</u>", "60%", "within its share", "dry run");
    shows("#ring-view", "up", "100%", "1 router");
    browser.click("#rules-view button[aria-expanded]");
    shows("#rules-view", "<i>maybe</i>", "preview", "would be written as logins{team=\"" + MARKUP);
  }

  private void seeWhoReadsIt(Path queries) throws Exception {
    shows("#metrics-view", "This is blind");
    Files.writeString(
        queries.resolve("alerts.yaml"),
        "[{alert: '" + MARKUP + "', expr: 'sum by (user) (rate(logins[5m]))'}]");
    shows(
        "#metrics-view",
        "Read by 1 query",
        "Queries that need it",
        "alert " + MARKUP,
        "changes 1 query",
        "removes the label user");
    shows("#rules-view", "changes 1 query");
  }

  private void watchAndExplainASeries() throws Exception {
    browser.click("[data-watch]");
    eventually(
        () -> {
          sendTraffic();
          assertThat(browser.text("#sample-view"))
              .contains("logins{pod=", MARKUP)
              .doesNotContain("debug");
        });
    browser.click("#sample-stop");

    browser.click("#sample-view button");
    shows("#explain-view", MARKUP, "<i>maybe</i> (rollup, preview only)", "owned by aggregator 0");
  }

  private void seeWhichMetricMeetsTheTenantsLimit() throws Exception {
    eventually(
        () -> {
          for (int i = 0; i < 20; i++) {
            send("login_tries:1|c|#user:" + i);
          }
          assertThat(browser.text("#metrics-view"))
              .containsPattern("login_tries\\s+at a limit")
              .containsOnlyOnce("at a limit");
        });
    shows("#rules-view", "Out before limits");
  }

  private void changeTheLook() throws Exception {
    String background = "return getComputedStyle(document.body).backgroundColor";
    String before = browser.run(background).asText();
    browser.click("#theme");
    assertThat(browser.run(background).asText()).isNotEqualTo(before);

    browser.resize(360, 700);
    assertThat(browser.run("return document.documentElement.scrollWidth").asInt())
        .isLessThanOrEqualTo(360);
  }

  private void meetFailures() throws Exception {
    browser.click("#explain-form input");
    browser.run("document.querySelector('#explain-form input').value = 'a{'");
    browser.press(Browser.ENTER);
    shows("#explain-view", "cannot be read from character 3");

    cluster.aggregator(0).child().kill();
    shows("#notices", "No aggregator that keeps the usage answered", "These figures are from");
    shows("#metrics-view", "logins");
  }

  private void shows(String selector, String... texts) throws Exception {
    browser.awaitText(selector, texts);
  }

  private void sendTraffic() throws IOException {
    StringBuilder lines = new StringBuilder("debug:1|c|#note:" + MARKUP + "\n");
    for (int i = 0; i < 80; i++) {
      lines.append("logins:1|c|#pod:%d,user:%d,team:%s\n".formatted(i % 2, i / 2, MARKUP));
    }
    send(lines.toString());
  }

  private void send(String lines) throws IOException {
    Statsd.send(cluster.router(0).port(Listener.STATSD_UDP), lines);
  }
}
