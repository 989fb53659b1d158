package dev.weir.aggregator.lease.internal;

import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.cluster.internal.Arbiter.Entry;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps this aggregator's own entry at the arbiter. */
final class ArbiterLease {
  private final Arbiter arbiter;
  private final int index;
  private final Runnable wake;
  private @Nullable CompletableFuture<Entry> call;
  private boolean writing;
  private Moment asked = Moment.NEVER;
  private Moment renewed = Moment.NEVER;
  // Null where it has to be read first.
  private @Nullable Entry known;
  private boolean failing;

  ArbiterLease(Arbiter arbiter, int index, Runnable wake) {
    this.arbiter = arbiter;
    this.index = index;
    this.wake = wake;
  }

  Moment renewed() {
    return renewed;
  }

  /** Whether the last call failed. */
  boolean failing() {
    return failing;
  }

  void forget() {
    call = null;
    known = null;
    renewed = Moment.NEVER;
  }

  /**
   * Renews the entry if that is due.
   *
   * @param leased whether it has a lease now. Without one it must not take back a revoked entry
   * @param needed whether the peers are not renewing it. Otherwise the arbiter is rarely troubled
   */
  void step(Terms terms, boolean leased, boolean needed, Moment now) {
    CompletableFuture<Entry> last = call;
    if (last != null && !last.isDone()) {
      return;
    }
    boolean justRead = last != null && collect(last) && !writing;
    long period = needed ? terms.timing().renewal() : terms.afterMillis() / 6;
    if (!justRead && now.since(asked) < period) {
      return;
    }
    Entry entry = known;
    if (entry != null && (entry.holder() == terms.id() || (justRead && leased))) {
      Entry next = new Entry(entry.version(), terms.id(), now.wall(), terms.afterMillis());
      start(arbiter.replace(index, next), true, now);
    } else if (!justRead) {
      start(arbiter.read(index), false, now);
    }
  }

  private boolean collect(CompletableFuture<Entry> done) {
    call = null;
    failing = done.isCompletedExceptionally();
    known = failing ? null : done.join();
    if (!failing && writing) {
      renewed = asked;
    }
    return !failing;
  }

  private void start(CompletableFuture<Entry> next, boolean writes, Moment now) {
    call = next.whenComplete((entry, failure) -> wake.run());
    writing = writes;
    asked = now;
  }
}
