package dev.weir.cli.e2e;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.e2e.RealClients.Client;
import dev.weir.loadtest.process.Cluster;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Ledger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RealClientsTest {
  private final Workspace workspace = Workspace.temporary();
  private final CheckingSink sink = CheckingSink.start();
  private final Ledger store = sink.ledger();
  private Cluster cluster;

  @BeforeAll
  void report() {
    cluster = RealClients.run(workspace, sink.url());
  }

  @AfterEach
  void storeWouldHaveRefusedNothing() {
    assertThat(store.faults()).isEmpty();
  }

  @AfterAll
  void stop() {
    workspace.close();
    sink.close();
  }

  @ParameterizedTest
  @EnumSource
  void podsCountersBecomeOneSeriesForEachRoute(Client client) throws Exception {
    eventually(() -> assertThat(store.increase(client.requests())).isEqualTo(RealClients.REQUESTS));

    String service = client == Client.DOGSTATSD ? "service" : "job";
    assertThat(store.labels(client.requests()))
        .containsExactlyElementsOf(
            IntStream.range(0, RealClients.ROUTES)
                .mapToObj(route -> "http_route=\"/r%s\",%s=\"shop\"".formatted(route, service))
                .toList());
  }

  @ParameterizedTest
  @EnumSource
  void counterThatEachPodIncrementsOnceLosesNothing(Client client) throws Exception {
    eventually(() -> assertThat(store.increase(client.failures())).isEqualTo(RealClients.FAILURES));
  }

  @ParameterizedTest
  @EnumSource
  void histogramsMergeIntoOneWithEveryObservation(Client client) throws Exception {
    eventually(() -> assertThat(store.increase(client.latency())).isEqualTo(RealClients.REQUESTS));

    assertThat(store.labels(client.latency())).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void gaugesAddUpOverThePods(Client client) throws Exception {
    eventually(
        () ->
            assertThat(store.newest(client.queue()))
                .isEqualTo(RealClients.PODS * RealClients.QUEUE_DEPTH));
  }

  @Test
  void nothingThatTheClientsSendIsDropped() {
    assertThat(cluster.drops()).isEmpty();
  }
}
