package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.kubernetes.MockApiServer.Fate;
import dev.weir.loadtest.sink.CheckingSink;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Real processes under traffic, while the replica count and a mock API server change. */
class RescalingTest {
  @AutoClose private MockApiServer api;
  @AutoClose private Pods pods;
  @AutoClose private Traffic traffic;

  @Test
  void totalsStayExactThroughRescalingAndAFailingApiServer() throws Exception {
    try (var sink = CheckingSink.start()) {
      api = new MockApiServer(1);
      pods = new Pods(api.ringKeys(), "interval: 1s\n" + sink.remoteWriteYaml());
      pods.start("router", "weir-0");
      traffic = new Traffic(pods.httpPort);
      awaitRing(1);

      growWhileWatchesExpire();
      restartWhileTheApiServerIsAway();
      loseTwoPodsBeforeAnyWatchSaysSo();
      growOntoAVolumeThatWasKept();

      traffic.stopAndExpectExactTotals(sink);
    }
  }

  private void growWhileWatchesExpire() throws Exception {
    api.holdEvents(true);
    api.scale(3);
    api.compact();
    api.holdEvents(false);
    pods.start("weir-1", "weir-2");
    api.inflict(Fate.BREAK);
    awaitRing(3);
  }

  private void restartWhileTheApiServerIsAway() throws Exception {
    api.goAway();
    pods.process("weir-1").kill();
    pods.start("weir-1");
    awaitRing(3);
    pods.awaitGauge("weir-1", "weir_kubernetes_ring_current", 0);
    api.comeBack();
    pods.awaitGauge("weir-1", "weir_kubernetes_ring_current", 1);
  }

  private void loseTwoPodsBeforeAnyWatchSaysSo() throws Exception {
    eventually(() -> assertThat(api.openWatches()).isGreaterThanOrEqualTo(4));
    api.holdEvents(true);
    api.scale(1);
    List<String> leavers = List.of("weir-1", "weir-2");
    List<Thread> stops = leavers.stream().map(n -> new Thread(pods.process(n)::terminate)).toList();
    stops.forEach(Thread::start);
    for (String leaver : leavers) {
      pods.awaitGauge(leaver, "weir_aggregator_ring_size", 1);
    }
    api.holdEvents(false);
    for (String leaver : leavers) {
      assertThat(pods.process(leaver).awaitOutput())
          .contains("off the ring")
          .doesNotContain("Stopping with");
    }
    awaitRing(1);
  }

  private void growOntoAVolumeThatWasKept() throws Exception {
    api.scale(2);
    pods.start("weir-1");
    awaitRing(2);
  }

  private void awaitRing(int size) throws Exception {
    pods.awaitRing("weir", size);
    traffic.awaitMore();
  }
}
