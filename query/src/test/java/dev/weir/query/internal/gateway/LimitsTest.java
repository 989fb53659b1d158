package dev.weir.query.internal.gateway;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.query.internal.gateway.api.Grid;
import java.io.IOException;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class LimitsTest {
  private static final Grid STEPS = new Grid(0, 1000, 4);

  private final FakeStore store = new FakeStore();
  private RunningGateway running;

  LimitsTest() throws IOException {}

  @AfterEach
  void stop() {
    running.close();
    store.close();
  }

  @ParameterizedTest
  @CsvSource({
    "max_series: 3, '[4, 4, 4]', ",
    "max_series: 2, '[4, 4]', '2 of 3 series, at the limit of 2 series'",
    "max_points: 12, '[4, 4, 4]', ",
    "max_points: 11, '[4, 4]', '2 of 3 series, at the limit of 11 points'",
    "max_points: 8, '[4, 4]', '2 of 3 series, at the limit of 8 points'",
    "max_points: 3, '[3]', '1 of 3 series, at the limit of 3 points'",
    "'max_series: 1, max_points: 0', '[4]', '1 of 3 series'",
    "'max_series: 0, max_points: 0', '[4, 4, 4]', ",
  })
  void dashboardsResultIsCutToWholeSeries(String limits, String lengths, String warning)
      throws IOException {
    Api api = start(limits);
    store.answer(200, matrix(3));

    for (String query : List.of("x", "cumsum(x)")) {
      Api.Answer answer = api.query(query, STEPS, "X-Dashboard-UID", "d");
      assertThat(answer.series().values().stream().map(Map::size).toList()).hasToString(lengths);
      assertThat(answer.warnings())
          .hasSize(warning == null ? 0 : 1)
          .allMatch(text -> text.contains(warning));
    }
  }

  @Test
  void alertsAndThoseWhoAskAreNeverTruncated() throws IOException {
    Api api = start("max_series: 1");
    store.answer(200, matrix(3));

    assertThat(api.query("x", "User-Agent", "Mozilla/5.0").series()).hasSize(1);
    assertThat(api.query("x").series()).hasSize(3);
    assertThat(api.query("x", "X-Dashboard-UID", "d", "FromAlert", "true").series()).hasSize(3);
    assertThat(api.get("/api/v1/query?query=x&truncate=false", "X-Dashboard-UID", "d").series())
        .hasSize(3);
    assertThat(running.gateway.status().truncated()).isOne();
  }

  @Test
  void limitAppliesToTheResultAndNotToWhatItIsMadeFrom() throws IOException {
    Api api = start("");
    store.answer(200, matrix(3));

    assertThat(
            api.get("/api/v1/query_range?query=sum(cumsum(x))&start=0&end=3&step=1&limit=1")
                .table())
        .isEqualTo("{} 3 6 9 12");
    assertThat(store.last().parameters().get("limit")).isEmpty();
  }

  @Test
  void onlyAutomatedQueriesOfTheSameTenantAreHeldToTheRate() throws IOException {
    Api api = start("selectors_per_second: 0.001, grace: 0s");

    assertThat(api.query("a + b").status()).isEqualTo(200);
    assertThat(api.query("a + b").status()).isEqualTo(429);
    assertThat(api.query("a + b", "X-Panel-Id", "1").status()).isEqualTo(200);
    assertThat(api.query("a + b", "X-Scope-OrgID", "other").status()).isEqualTo(200);
    assertThat(running.gateway.status().tenants())
        .extracting(use -> use.selectors().total())
        .containsExactly(4.0, 2.0);
  }

  @Test
  void heavyUserLeavesRoomForAnother() throws Exception {
    Api api = start("max_concurrent: 4, max_queued: 5");
    CountDownLatch slow = new CountDownLatch(1);
    store.handler =
        exchange -> {
          if (exchange.getRequestHeaders().containsKey("X-Grafana-User")) {
            Uninterruptibles.awaitUninterruptibly(slow);
          }
          FakeStore.reply(exchange, 200, FakeStore.EMPTY);
        };
    var request = api.request("/api/v1/query?query=x", "X-Grafana-User", "heavy").build();
    var heavy =
        IntStream.range(0, 10)
            .mapToObj(i -> Api.HTTP.sendAsync(request, BodyHandlers.discarding()))
            .toList();
    eventually(() -> assertThat(running.gateway.status().answers()).containsEntry("429", 2L));

    assertThat(api.query("x").status()).isEqualTo(200);

    slow.countDown();
    assertThat(heavy.stream().filter(answer -> answer.join().statusCode() == 200)).hasSize(8);
  }

  @Test
  void evaluationThatOutgrowsItsMemoryIsRefusedAndGivesItBack() throws Exception {
    running = new RunningGateway("query: {url: '" + store.url() + "'}", 3 << 20);
    store.answer(200, matrix(100));

    Api.Answer answer = running.api.query("cumsum(x)", new Grid(0, 1000, 10_000));

    assertThat(answer.status()).isEqualTo(422);
    assertThat(answer.error()).contains("over 1 MiB");
    eventually(() -> assertThat(running.gateway.status().memoryBytes()).isZero());
    assertThat(running.api.query("cumsum(x)", STEPS).series()).hasSize(100);
  }

  @Test
  void storeThatMovesTheStepsIsNotBelieved() throws IOException {
    Api api = start("");
    store.answer(200, matrix(1));

    assertThat(api.query("cumsum(x)", new Grid(300, 1000, 4)).error()).contains("other times");
  }

  private Api start(String limits) throws IOException {
    running = new RunningGateway("query: {url: '%s', limits: {%s}}".formatted(store.url(), limits));
    return running.api;
  }

  private static String matrix(int series) {
    return IntStream.range(0, series)
        .mapToObj(
            "{\"metric\":{\"i\":\"%d\"},\"values\":[[0,\"1\"],[1,\"1\"],[2,\"1\"],[3,\"1\"]]}"
                ::formatted)
        .collect(
            Collectors.joining(
                ",",
                "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[",
                "]}}"));
  }
}
