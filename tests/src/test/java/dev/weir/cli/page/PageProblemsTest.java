package dev.weir.cli.page;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.cli.Jvm;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** A router's page, while one thing after another goes wrong elsewhere in the cluster. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_CHROMIUM", matches = ".+")
class PageProblemsTest {
  private static final String SETTINGS =
      """
      interval: 1s
      stale_after: 30m
      remote_write: [{url: '%s'}]
      limits: {overrides: [{metric: rare, max_series: 2}]}
      pools: {enforce: true, series: 1000, shares: [{name: web, match: 'team:web', percent: 1}]}
      """;

  private volatile int storeStatus = 204;
  private Cluster cluster;
  private Browser browser;

  @Test
  void topOfThePageSaysWhatIsWrongSinceWhenAndWhatToDo() throws Exception {
    HttpServer store = HttpServer.create(Loopback.socketAddress(0), 0);
    store.createContext("/", this::answer);
    store.start();
    try (Workspace workspace = Workspace.temporary();
        Browser started = Browser.in(workspace)) {
      browser = started;
      String settings = SETTINGS.formatted(Loopback.url(store.getAddress().getPort(), "/push"));
      cluster = Cluster.start(workspace, new Launcher(Jvm.WEIR, Map.of()), 1, 2, settings);
      browser.open(Loopback.url(cluster.router(0).port(Listener.ADMIN), "/"));
      sendUntil(
          "#metrics-view", "Show more", 100, i -> "jobs_%d:1|c|#queue:%d".formatted(i % 20, i));
      browser.awaitText("#state", "live");

      storeFailsAndRecovers();
      reloadIsRefusedAndMended(workspace);
      sumMeansNothing();
      storeRefuses();
      metricBelowShowMoreMeetsItsLimit();
      poolSheds();
      memberIsDown();
    } finally {
      store.stop(0);
    }
  }

  private void storeFailsAndRecovers() throws Exception {
    storeStatus = 503;
    browser.awaitText(of("store_failing"), "503", "since", "What to do: Mend the store");
    assertThat(browser.text("#state")).contains("1 problem").doesNotContain("live");
    storeStatus = 204;
    browser.awaitText("#state", "live");
  }

  private void reloadIsRefusedAndMended(Workspace workspace) throws Exception {
    String good = Files.readString(workspace.path("aggregator-1.yaml"));
    workspace.write("aggregator-1.yaml", good + "drop_lables: []\n");
    browser.awaitText(of("reload_refused"), "aggregator 1", "drop_lables", "will not start");
    workspace.write("aggregator-1.yaml", good);
    browser.awaitText("#state", "live");
  }

  private void sumMeansNothing() throws Exception {
    sendUntil(
        of("meaningless_sum"),
        "- {match: '__name__:up', action: pass}",
        2,
        i -> "up:1|g|#pod:" + i);
    browser.awaitText("#state", "1 warning");
  }

  private void storeRefuses() throws Exception {
    storeStatus = 400;
    browser.awaitText(of("store_rejecting"), "<b>too many labels</b>");
    storeStatus = 204;
  }

  private void metricBelowShowMoreMeetsItsLimit() throws Exception {
    sendUntil(of("series_limit"), "rare", 20, i -> "rare:1|c|#user:" + i);
    assertThat(browser.text("#metrics-view")).contains("Show more").doesNotContain("rare");
    browser.click("[data-find]");
    browser.awaitText("#metrics-view", "rare", "at a limit");
  }

  private void poolSheds() throws Exception {
    sendUntil(of("pool_shedding"), "web", 1500, i -> "flood:1|c|#team:web,id:" + i);
  }

  private void memberIsDown() throws Exception {
    cluster.aggregator(0).child().kill();
    browser.awaitText(of("aggregator_unreachable"), "127.0.0.1:", "since", "Start it");
    browser.awaitText("#ring-view", "silent");
    browser.awaitText("#state", "partial");
    assertThat(browser.errors()).isEmpty();
  }

  private void sendUntil(String selector, String text, int count, IntFunction<String> line)
      throws Exception {
    eventually(
        () -> {
          Statsd.send(cluster.router(0).port(Listener.STATSD_UDP), count, line);
          assertThat(browser.text(selector)).contains(text);
        });
  }

  private static String of(String kind) {
    return "#problems [data-key=" + kind + "]";
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      exchange.getRequestBody().readAllBytes();
      int status = storeStatus;
      byte[] reason = (status == 400 ? "<b>too many labels</b>" : "busy").getBytes(UTF_8);
      exchange.sendResponseHeaders(status, status == 204 ? -1 : reason.length);
      if (status != 204) {
        exchange.getResponseBody().write(reason);
      }
    }
  }
}
