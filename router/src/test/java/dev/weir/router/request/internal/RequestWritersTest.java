package dev.weir.router.request.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.router.request.Refusal;
import io.netty.util.concurrent.ImmediateEventExecutor;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class RequestWritersTest {
  private static final int BUDGET = 7 << 20;
  private static final Ring RING = new Ring(List.of("a", "b"));

  private final RequestWriters writers = new RequestWriters(BUDGET, 2);

  @Test
  void requestThatUnfoldsTooFarIsRefusedForGoodAndLeavesNothingCharged() {
    assertThat(refusalOf(10_000)).isEqualTo(Refusal.Kind.TOO_LARGE);
    assertThat(writers.usedBytes()).isZero();

    try (RequestWriters.Loan loan = writers.borrow()) {
      assertThat(fill(loan, 10).samples()).isEqualTo(10);
    }
  }

  @Test
  void requestThatWouldFitAloneIsToldToComeBack() {
    try (RequestWriters.Loan loan = writers.borrow()) {
      fill(loan, 1_900);
      assertThat(writers.usedBytes()).isGreaterThan(BUDGET / 2);
      assertThat(CompletableFuture.supplyAsync(() -> refusalOf(1_900)).join())
          .isEqualTo(Refusal.Kind.BUSY);
    }
    assertThat(writers.usedBytes()).isZero();
  }

  @Test
  void threadThatEndsGivesBackWhatItKept() throws InterruptedException {
    CompletableFuture<Thread> decoder = new CompletableFuture<>();
    AtomicLong keptBytes = new AtomicLong();
    try (RequestThreads threads = new RequestThreads(ImmediateEventExecutor.INSTANCE, 1)) {
      threads.decode(
          RequestThreads.LARGE_BYTES,
          false,
          () -> {
            try (RequestWriters.Loan loan = writers.borrow()) {
              fill(loan, 100);
            }
            keptBytes.set(writers.usedBytes());
            decoder.complete(Thread.currentThread());
          });
    }
    decoder.join().join();

    assertThat(keptBytes).hasPositiveValue();
    assertThat(writers.usedBytes()).isZero();
  }

  @Test
  void limitsFollowTheHeap() {
    assertThat(RouterMemory.of(100 << 20, 64 << 20).maxRequestBytes()).isEqualTo(10 << 20);
    assertThat(RouterMemory.of(100 << 20, 64 << 20).threads()).isEqualTo(1);
    assertThat(RouterMemory.of(1 << 30, 64 << 20).maxRequestBytes()).isEqualTo(64 << 20);
  }

  private Refusal.Kind refusalOf(int series) {
    try (RequestWriters.Loan loan = writers.borrow()) {
      return catchThrowableOfType(RequestWriters.NoRoomException.class, () -> fill(loan, series))
          .refusal()
          .kind();
    }
  }

  /** Each series has a label of 1,000 bytes. */
  private static RequestWriter fill(RequestWriters.Loan loan, int series) {
    RequestWriter writer = loan.writer();
    writer.begin(RING);
    int family = writer.family(Bytes.EMPTY, Bytes.EMPTY, new Labels(), Bytes.EMPTY, Bytes.EMPTY);
    for (int i = 0; i < series; i++) {
      Labels labels = new Labels();
      labels.put("id", "x".repeat(1_000) + i);
      writer.number(family, writer.labelSet(labels), i, 1);
    }
    return writer;
  }
}
