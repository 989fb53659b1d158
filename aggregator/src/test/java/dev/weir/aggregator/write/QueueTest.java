package dev.weir.aggregator.write;

import static dev.weir.aggregator.write.WriterRig.MAIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.write.send.Destination;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.common.drop.DropReason;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class QueueTest {
  private static final Destination TWO_FILES = new Destination("main", false, 2, 2 * 4096, 4);

  private final WriterRig rig = new WriterRig();
  private final StrictStore store = rig.store;

  @BeforeEach
  void start() throws IOException {
    rig.start(MAIN);
  }

  @Test
  void anUncommittedFlushIsNeverSentAndIsGoneAfterARestart() throws IOException {
    rig.write(1, "/a", "/b", "/c");
    rig.settle();
    assertThat(rig.queue().list()).hasSize(1);
    rig.start(MAIN).settle();

    assertThat(store.requests).isEmpty();
    assertThat(rig.queue().list()).isEmpty();
    assertThat(rig.writer.lastFlushId()).isZero();
  }

  @Test
  void aRepeatedFlushGoesOnlyToDestinationsThatLackIt() throws IOException {
    rig.flush(1, "/a");
    rig.flush(2, "/a");
    rig.settle();
    rig.disk.losePower(new Random(1));
    rig.start(MAIN, new Destination("spare", false, 2, 1 << 30, 4));
    assertThat(rig.writer.lastFlushId()).isEqualTo(2);
    rig.flush(1, "/a");
    rig.flush(2, "/a");
    rig.settle();

    assertThat(store.requests).hasSize(2);
    assertThat(rig.spare.times("", "a")).containsExactly(1L, 2L);
    assertThat(rig.queue().list()).hasSize(1);
  }

  @Test
  void aCommitFailsOnAFullDiskWhileSendingGoesOnAndSucceedsOnceThereIsRoom() throws IOException {
    rig.flush(1, "/a");
    rig.disk.full(true);
    Flush flush = rig.write(2, "/a", "/b", "/c", "/d", "/e");
    assertThatThrownBy(flush::commit).hasMessageContaining("No space");
    assertThatThrownBy(flush::commit).hasMessageContaining("No space");
    rig.settle();
    assertThat(store.times("", "a")).containsExactly(1L);

    rig.disk.full(false);
    flush.commit();
    rig.settle();
    assertThat(store.times("", "a")).containsExactly(1L, 2L);
    assertThat(rig.stats().sentSamples()).isEqualTo(6);
  }

  @Test
  void aFullQueueDropsItsOldestFlushesAndCountsOnlyWhatWasUnsent() throws IOException {
    rig.start(new Destination("main", false, 2, 3 * 4096, 4));
    store.gate = request -> request.tenant().equals("stuck") ? StoreResponse.of(429, "") : null;
    for (long id = 1; id <= 10; id++) {
      rig.flush(id, "stuck/a", "calm/a");
      rig.runFor(100);
    }
    assertThat(rig.queue().list()).hasSize(3);
    store.gate = request -> null;
    rig.runFor(2_000);

    assertThat(store.times("stuck", "a")).containsExactly(8L, 9L, 10L);
    assertThat(store.times("calm", "a")).hasSize(10);
    assertThat(rig.drops.total(DropReason.QUEUE_FULL))
        .isEqualTo(7)
        .isEqualTo(rig.stats().evictedSamples());
  }

  @Test
  void aLoweredLimitLosesNothingWhileTheQueueDrains() throws IOException {
    queueWhileTheStoreIsDown(1, 6);
    rig.start(TWO_FILES);
    rig.flush(7, "/a");
    store.gate = request -> null;
    rig.runFor(2_000);

    assertThat(store.times("", "a")).containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L);
    assertThat(rig.drops.total(DropReason.QUEUE_FULL)).isZero();
  }

  @Test
  void aQueueOverALoweredLimitKeepsWhatItHadWithoutGrowingAndThenObeys() throws IOException {
    queueWhileTheStoreIsDown(1, 5);
    rig.start(TWO_FILES);
    queueWhileTheStoreIsDown(6, 10);
    assertThat(rig.queue().list()).hasSize(6);
    store.gate = request -> null;
    rig.runFor(3_000);
    assertThat(store.times("", "a")).containsExactly(1L, 2L, 3L, 4L, 5L, 10L);

    queueWhileTheStoreIsDown(11, 15);
    store.gate = request -> null;
    rig.runFor(3_000);
    assertThat(store.times("", "a")).endsWith(10L, 14L, 15L);
    assertThat(rig.drops.total(DropReason.QUEUE_FULL)).isEqualTo(7);
  }

  @Test
  void aFullQueueGoesOnDroppingItsOldestAfterARestart() throws IOException {
    rig.start(TWO_FILES);
    queueWhileTheStoreIsDown(1, 3);
    rig.start(TWO_FILES);
    queueWhileTheStoreIsDown(4, 6);
    store.gate = request -> null;
    rig.runFor(3_000);

    assertThat(store.times("", "a")).containsExactly(5L, 6L);
  }

  private void queueWhileTheStoreIsDown(long firstId, long lastId) throws IOException {
    store.gate = request -> StoreResponse.of(503, "");
    for (long id = firstId; id <= lastId; id++) {
      rig.flush(id, "/a");
      rig.runFor(100);
    }
  }

  @Test
  void damageToAnyByteCostsAtMostThatFlushAndIsCounted() throws IOException {
    rig.flush(1, "/a", "/b", "/c");
    String name = rig.queue().list().get(0);
    for (int position = 0; position < rig.queue().open(name).size(); position++) {
      WriterRig harmed = new WriterRig().start(MAIN);
      harmed.flush(1, "/a", "/b", "/c");
      harmed.flush(2, "/a");
      harmed.queue().damage(name, position);
      if (position % 2 == 0) {
        harmed.start(MAIN);
      }
      harmed.settle();

      boolean lost = harmed.stats().sentSamples() < 4;
      assertThat(harmed.store.times("", "a")).as("byte %d", position).endsWith(2L);
      assertThat(harmed.drops.total(DropReason.DAMAGED_FILE) > 0).isEqualTo(lost);
      assertThat(harmed.queue().list().get(0).endsWith(".damaged")).isEqualTo(lost);
      assertThat(harmed.stats().queuedSamples()).isZero();
    }
  }

  @Test
  void aRenamedDestinationsQueueIsReportedAndCanBeClaimedAgain() throws IOException {
    rig.flush(1, "/a");
    rig.start(new Destination("spare", false, 2, 1 << 30, 4)).settle();
    assertThat(rig.writer.orphanedBytes()).isPositive();

    rig.start(new Destination("main", true, 2, 1 << 30, 4)).settle();
    assertThat(rig.writer.orphanedBytes()).isZero();
    assertThat(store.times("", "a")).containsExactly(1L);
  }
}
