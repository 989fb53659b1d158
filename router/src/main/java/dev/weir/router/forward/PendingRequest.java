package dev.weir.router.forward;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Gives a request its outcome once each of its shares has had one. */
final class PendingRequest {
  private final Forwarder.Outcome outcome;
  private final Runnable onEnd;
  // One more than the shares, until all have been added.
  private final AtomicInteger waitingFor = new AtomicInteger(1);
  private volatile @Nullable String refusal;

  /** {@code onEnd} runs just before the outcome is told. */
  PendingRequest(Forwarder.Outcome outcome, Runnable onEnd) {
    this.onEnd = onEnd;
    this.outcome = outcome;
  }

  void expectShare() {
    waitingFor.incrementAndGet();
  }

  void allAdded() {
    shareDone(null);
  }

  void shareDone(@Nullable String failure) {
    if (failure != null) {
      refusal = failure;
    }
    if (waitingFor.decrementAndGet() == 0) {
      onEnd.run();
      String reason = refusal;
      if (reason == null) {
        outcome.accepted();
      } else {
        outcome.refused(reason);
      }
    }
  }
}
