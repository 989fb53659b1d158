package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.ring.Slots;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.sink.CheckingSink;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Takeover by real processes on a real API server, with the rights that the chart gives them. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_KUBERNETES", matches = ".+")
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
class LeaseTakeoverTest {
  private static final String SET = "weir-aggregator";
  private static final List<String> MEMBERS = List.of(SET + "-0", SET + "-1", SET + "-2");
  private static final int ROUTES = 40;
  private static final int TAKEOVER_SECONDS = 10;

  @AutoClose private final ControlPlane cluster = new ControlPlane();
  @AutoClose private final CheckingSink sink = CheckingSink.start();
  @AutoClose private Pods pods;
  private final HttpClient http = HttpClient.newHttpClient();
  private int sent;

  /** No request is in flight at a fault, so every total has to be exact. */
  @Test
  void rollupsGoOnThroughADeathAFreezeAndAnOutageOfTheApiServer() throws Exception {
    start();
    countAndAwaitTotals();

    pods.process(MEMBERS.get(1)).kill();
    awaitTakeoverOf(1);
    countAndAwaitTotals();
    pods.start(MEMBERS.get(1));
    awaitAllHome();

    pods.process(MEMBERS.get(2)).freeze();
    awaitTakeoverOf(2);
    countAndAwaitTotals();
    pods.process(MEMBERS.get(2)).thaw();
    awaitAllHome();

    cluster.killApiServer();
    pods.process(MEMBERS.get(0)).kill();
    pods.wipe(MEMBERS.get(0));
    Thread.sleep(2_000L * TAKEOVER_SECONDS);
    for (String member : MEMBERS.subList(1, 3)) {
      pods.awaitGauge(member, "weir_arbiter_failing", 1);
      pods.awaitGauge(member, "weir_fenced", 0);
      pods.awaitGauge(member, "weir_absent_aggregators", 0);
    }
    cluster.startApiServer();
    awaitTakeoverOf(0);
    countAndAwaitTotals();
    pods.start(MEMBERS.get(0));
    awaitAllHome();

    // The last one writes on the strength of its Lease alone, and takes nothing over.
    pods.process(MEMBERS.get(1)).freeze();
    pods.process(MEMBERS.get(2)).freeze();
    Thread.sleep(2_000L * TAKEOVER_SECONDS);
    pods.awaitGauge(MEMBERS.get(0), "weir_fenced", 0);
    pods.awaitGauge(MEMBERS.get(0), "weir_absent_aggregators", 0);
    pods.process(MEMBERS.get(1)).thaw();
    pods.process(MEMBERS.get(2)).thaw();
    awaitAllHome();
    assertThat(sink.ledger().faults()).isEmpty();
  }

  private void start() throws Exception {
    cluster.start();
    cluster
        .helm(
            "install weir helm --namespace=default --set=remoteWrite.url=http://store.example/push")
        .success();
    String keys = cluster.keysOf("default", "weir") + ", namespace: default, statefulset: " + SET;
    String settings =
        "interval: 1s\naggregator: {takeover_after: %ds, catch_up: 0s}\n"
            .formatted(TAKEOVER_SECONDS);
    pods = new Pods(keys, settings + sink.remoteWriteYaml());
    pods.start("router", MEMBERS.get(0), MEMBERS.get(1), MEMBERS.get(2));
    awaitAllHome();
  }

  private void awaitTakeoverOf(int gone) throws Exception {
    eventually(
        () -> {
          double slots = 0;
          for (int index = 0; index < MEMBERS.size(); index++) {
            if (index != gone) {
              slots +=
                  pods.metrics(MEMBERS.get(index))
                      .series("weir_active_slots")
                      .get("weir_active_slots");
            }
          }
          assertThat(slots).isEqualTo(Slots.COUNT);
        });
    assertThat(holderOf(gone)).isEmpty();
  }

  private void awaitAllHome() throws Exception {
    pods.awaitRing(SET, MEMBERS.size());
    for (int i = 0; i < MEMBERS.size(); i++) {
      int index = i;
      pods.awaitGauge(MEMBERS.get(index), "weir_leased", 1);
      eventually(() -> assertThat(holderOf(index)).isNotEmpty());
    }
    countAndAwaitTotals();
  }

  private String holderOf(int index) {
    return cluster
        .kubectl(
            "get lease %s --ignore-not-found --namespace=default --output=jsonpath={.spec.holderIdentity}"
                .formatted(MEMBERS.get(index)))
        .success();
  }

  private void countAndAwaitTotals() throws Exception {
    String points =
        IntStream.range(0, ROUTES)
            .mapToObj(
                route ->
                    "{'asInt':1,'timeUnixNano':%d000000,'attributes':[{'key':'route','value':{'intValue':%d}}]}"
                        .formatted(System.currentTimeMillis(), route))
            .collect(Collectors.joining(","));
    String body =
        "{'resourceMetrics':[{'scopeMetrics':[{'metrics':[{'name':'hits','sum':"
            + "{'isMonotonic':true,'aggregationTemporality':1,'dataPoints':[%s]}}]}]}]}"
                .formatted(points);
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create("http://" + Loopback.address(pods.httpPort) + "/v1/metrics"))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
            .build();
    eventually(
        () ->
            assertThat(http.send(request, HttpResponse.BodyHandlers.discarding()).statusCode())
                .isEqualTo(200));
    sent += ROUTES;
    eventually(() -> assertThat(sink.ledger().increase("hits_total")).isEqualTo(sent));
  }
}
