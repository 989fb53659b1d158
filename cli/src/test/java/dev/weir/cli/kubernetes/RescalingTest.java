package dev.weir.cli.kubernetes;

import static dev.weir.cli.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.kubernetes.MockApiServer.Fate;
import dev.weir.common.ring.Slots;
import dev.weir.loadtest.process.Waits;
import dev.weir.loadtest.sink.CheckingSink;
import dev.weir.loadtest.sink.Settling;
import dev.weir.loadtest.traffic.Fleet;
import dev.weir.loadtest.traffic.Generator;
import dev.weir.loadtest.traffic.Points;
import dev.weir.loadtest.traffic.Protocol;
import dev.weir.loadtest.traffic.Sender;
import dev.weir.loadtest.traffic.Shape;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Real processes under traffic, while the replica count and the API server change. */
class RescalingTest {
  private static final Settling SETTLING = new Settling(Duration.ofSeconds(1));
  private static final Shape SHAPE = new Shape(List.of(Points.values()), 4, 4, false);

  private final Fleet fleet = new Fleet(SHAPE, Protocol.OTLP_HTTP, 0.05, Fleet.FirstReport.ONE);
  private final AtomicLong rounds = new AtomicLong();
  private volatile boolean over;
  private Pods pods;

  @Test
  void totalsStayExactThroughRescalingAndAFailingApiServer() throws Exception {
    try (var sink = CheckingSink.start();
        var started = new Pods(1, "interval: 1s\n" + sink.remoteWriteYaml())) {
      pods = started;
      pods.start("router", "weir-0");
      var traffic = CompletableFuture.runAsync(this::send, task -> new Thread(task).start());
      try {
        awaitRing(1);
        growWhileWatchesExpire();
        restartWhileTheApiServerIsAway();
        loseTwoPodsBeforeAnyWatchSaysSo();
        growOntoAVolumeThatWasKept();
      } finally {
        over = true;
      }
      Waits.await(traffic);

      SETTLING.await(
          SHAPE.metrics().stream().mapToLong(fleet::total).sum(),
          () -> sink.ledger().increase(name -> true));
      SETTLING.hold();
      for (Points points : SHAPE.metrics()) {
        assertThat(sink.ledger().increase(points::isTotal))
            .as("%s", points)
            .isPositive()
            .isEqualTo((double) fleet.total(points));
      }
      assertThat(sink.ledger().faults()).isEmpty();
    }
  }

  private void growWhileWatchesExpire() throws Exception {
    pods.api.holdEvents(true);
    pods.api.scale(3);
    pods.api.compact();
    pods.api.holdEvents(false);
    pods.start("weir-1", "weir-2");
    pods.api.inflict(Fate.BREAK);
    awaitRing(3);
  }

  private void restartWhileTheApiServerIsAway() throws Exception {
    pods.api.goAway();
    pods.process("weir-1").kill();
    pods.start("weir-1");
    awaitRing(3);
    awaitGauge("weir-1", "weir_kubernetes_ring_current", 0);
    pods.api.comeBack();
    awaitGauge("weir-1", "weir_kubernetes_ring_current", 1);
  }

  private void loseTwoPodsBeforeAnyWatchSaysSo() throws Exception {
    eventually(() -> assertThat(pods.api.openWatches()).isGreaterThanOrEqualTo(4));
    pods.api.holdEvents(true);
    pods.api.scale(1);
    List<String> leavers = List.of("weir-1", "weir-2");
    List<Thread> stops = leavers.stream().map(n -> new Thread(pods.process(n)::terminate)).toList();
    stops.forEach(Thread::start);
    for (String leaver : leavers) {
      awaitGauge(leaver, "weir_aggregator_ring_size", 1);
    }
    pods.api.holdEvents(false);
    for (String leaver : leavers) {
      assertThat(pods.process(leaver).awaitOutput())
          .contains("off the ring")
          .doesNotContain("Stopping with");
    }
    awaitRing(1);
  }

  private void growOntoAVolumeThatWasKept() throws Exception {
    pods.api.scale(2);
    pods.start("weir-1");
    awaitRing(2);
  }

  /** Waits until each aggregator writes its share, and some traffic has gone through since. */
  private void awaitRing(int size) throws Exception {
    awaitGauge("router", "weir_router_ring_size", size);
    for (int i = 0; i < size; i++) {
      int index = i;
      long share =
          IntStream.range(0, Slots.COUNT).filter(s -> Slots.owner(s, size) == index).count();
      awaitGauge("weir-" + index, "weir_active_slots", share);
    }
    long enough = rounds.get() + 10;
    eventually(() -> assertThat(rounds).hasValueGreaterThan(enough));
  }

  private void awaitGauge(String pod, String name, long value) throws Exception {
    eventually(
        () ->
            assertThat(pods.metrics(pod).series(name))
                .as("%s of %s", name, pod)
                .containsValue((double) value));
  }

  private void send() {
    List<Sender> routers = List.of(Sender.otlpHttp(pods.httpPort, "/v1/metrics"));
    try (var generator =
        new Generator(fleet, routers, new Generator.Pace(2, 1, SHAPE.series() * 5))) {
      generator.beginPhase();
      while (!over) {
        generator.round();
        rounds.incrementAndGet();
      }
    }
  }
}
