package dev.weir.aggregator.write;

import static dev.weir.aggregator.write.WriterRig.MAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.drop.DropReason;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeliveryTest {
  private static final Destination V2 = new Destination("main", true, 2, 1 << 30, 4);

  private final WriterRig rig = new WriterRig();
  private final StrictStore store = rig.store;

  @BeforeEach
  void start() throws IOException {
    rig.start(MAIN);
  }

  @Test
  void batchesOfOneFlushGoTogetherAndTheNextFlushWaitsForThem() throws IOException {
    rig.flush(1, "/a", "/b", "/c", "/d", "/e");
    rig.flush(2, "/a");
    rig.step();
    assertThat(store.open).hasSize(3);

    rig.settle();
    assertThat(store.times("", "a")).containsExactly(1L, 2L);
    assertThat(rig.stats().sentSamples()).isEqualTo(6);
    assertThat(rig.stats().queueBytes()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 302, 401, 403, 404, 408, 415, 429, 499, 500, 503})
  void theSameBatchIsRetriedUntilTheStoreTakesIt(int status) throws IOException {
    store.gate = request -> StoreResponse.of(status, "not now");
    rig.flush(1, "/a");
    rig.flush(2, "/a");
    rig.runFor(10_000);
    List<StoreRequest> attempts = List.copyOf(store.requests);
    assertThat(attempts).hasSizeBetween(8, 16);
    assertThat(attempts)
        .allSatisfy(each -> assertThat(each.body()).isEqualTo(attempts.get(0).body()));
    assertThat(attempts).extracting(StoreRequest::attempt).startsWith(0, 1, 2, 3);
    assertThat(rig.stats().oldestAgeMillis()).isEqualTo(10_000);

    store.gate = request -> null;
    rig.runFor(2_000);
    assertThat(store.times("", "a")).containsExactly(1L, 2L);
    assertThat(rig.stats().retries()).isEqualTo(attempts.size());
  }

  @Test
  void retryAfterIsWaitedOut() throws IOException {
    store.gate = request -> new StoreResponse(429, "", 20_000, StoreResponse.UNSAID);
    rig.flush(1, "/a");
    rig.runFor(19_950);
    assertThat(store.requests).hasSize(1);
    rig.runFor(200);
    assertThat(store.requests).hasSize(2);
  }

  @Test
  void aClockSetBackDoesNotPostponeARetry() throws IOException {
    store.gate = request -> request.attempt() == 0 ? StoreResponse.failed("reset") : null;
    rig.flush(1, "/a");
    rig.settle();
    rig.clock.advance(-900_000);
    rig.runFor(200);
    assertThat(store.times("", "a")).containsExactly(1L);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 409, 422, 500})
  void aRefusedBatchIsCountedWithItsReasonAndNotRetried(int status) throws IOException {
    StoreResponse refusal = StoreResponse.of(status, "native histograms are disabled");
    store.gate = request -> store.requests.size() == 1 ? refusal : null;
    rig.flush(1, "red/a", "red/b");
    rig.flush(2, "red/a");
    rig.runFor(5_000);

    assertThat(store.times("red", "a")).containsExactly(2L);
    assertThat(rig.drops.total(DropReason.STORE_REJECTED)).isEqualTo(2);
    assertThat(rig.drops.lastExample(DropReason.STORE_REJECTED)).contains("red", refusal.reason());
  }

  @Test
  void throttledTenantsHoldBackNoOther() throws IOException {
    store.gate = request -> request.tenant().equals("calm") ? null : StoreResponse.of(429, "");
    for (long id = 1; id <= 20; id++) {
      rig.flush(
          id,
          IntStream.rangeClosed(0, 100)
              .mapToObj(t -> (t == 100 ? "calm" : "t" + t) + "/a")
              .toArray(String[]::new));
      rig.runFor(100);
      assertThat(store.times("calm", "a")).hasSize((int) id);
    }
    assertThat(rig.writer.undelivered(20))
        .hasSize(100)
        .contains("main/t7")
        .doesNotContain("main/calm");

    store.gate = request -> null;
    rig.runFor(2_000);
    assertThat(store.times("t7", "a")).hasSize(20);
    assertThat(store.refusals).isZero();
  }

  @Test
  void aTenantWhoseRequestsHangLeavesRoomForOthers() throws IOException {
    rig.flush(1, IntStream.range(0, 100).mapToObj(i -> "hung/s" + i).toArray(String[]::new));
    rig.step();
    rig.flush(2, "calm/a");
    rig.step();
    assertThat(store.open)
        .extracting(call -> call.request().tenant())
        .containsExactly("hung", "hung", "hung", "hung", "calm");
  }

  @Test
  void moreTenantsThanFitInMemoryAreAllDeliveredInOrder() throws IOException {
    String[] series =
        IntStream.range(0, 20_100).mapToObj(t -> "t" + t + "/a").toArray(String[]::new);
    rig.flush(1, series);
    rig.flush(2, "t0/a", "t20099/a");
    rig.settle();
    assertThat(rig.stats().sentSamples()).isEqualTo(20_102);
    assertThat(store.times("t20099", "a")).containsExactly(1L, 2L);
  }

  @Test
  void oneStoreDownHoldsBackNoOther() throws IOException {
    rig.start(MAIN, new Destination("spare", true, 1, 1 << 30, 4));
    store.gate = request -> StoreResponse.failed("refused");
    rig.flush(1, "/a");
    rig.flush(2, "/a");
    rig.settle();
    assertThat(rig.spare.times("", "a")).containsExactly(1L, 2L);
    assertThat(rig.writer.undelivered(2)).containsExactly("main/");
  }

  @Test
  void aHeldLaneSendsOnlyEarlierFlushesUntilItIsReleased() throws IOException {
    rig.writer.holdBack(Map.of("main/red", 2L));
    rig.flush(1, "red/a", "blue/a");
    rig.flush(2, "red/a", "blue/a");
    assertThat(rig.writer.undelivered(1)).containsExactly("main/blue", "main/red");
    rig.settle();
    assertThat(store.times("red", "a")).containsExactly(1L);
    assertThat(rig.writer.undelivered(1)).isEmpty();
    assertThat(rig.writer.undelivered(2)).containsExactly("main/red");

    rig.writer.holdBack(Map.of());
    rig.settle();
    assertThat(store.times("red", "a")).containsExactly(1L, 2L);
  }

  @Test
  void nothingIsSentBeforeTheFirstWordOnHolds() throws IOException {
    rig.flush(1, "/a");
    rig.writer = RemoteWriter.open(rig.disk, List.of(MAIN), each -> store, rig.clock, rig.drops, 1);
    rig.runFor(1_000);
    assertThat(store.requests).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {415, 400, 204})
  void queuedBatchesSurviveTheFallbackToVersionOne(int answerToV2) throws IOException {
    rig.start(V2);
    store.gate = request -> request.v2() ? StoreResponse.of(answerToV2, "") : null;
    rig.flush(1, "/a");
    rig.flush(2, "/a");
    rig.settle();
    assertThat(store.times("", "a")).containsExactly(1L, 2L);
    assertThat(store.requests).extracting(StoreRequest::v2).containsExactly(true, false, false);

    store.gate = request -> null;
    rig.clock.advance(3_600_000);
    rig.flush(3, "/a");
    rig.settle();
    assertThat(store.requests.get(3).v2()).isTrue();
    assertThat(store.times("", "a")).containsExactly(1L, 2L, 3L);
  }

  @Test
  void aPartialWriteCountsOnlyWhatWasRefusedAndKeepsVersionTwo() throws IOException {
    rig.start(V2);
    store.gate = request -> new StoreResponse(400, "too old", 0, 1);
    rig.flush(1, "/a", "/b");
    rig.settle();
    assertThat(rig.drops.total(DropReason.STORE_REJECTED)).isEqualTo(1);
    assertThat(store.requests).hasSize(1);
    assertThat(rig.stats().v2()).isTrue();
  }
}
