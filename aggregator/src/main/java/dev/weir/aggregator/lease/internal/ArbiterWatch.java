package dev.weir.aggregator.lease.internal;

import dev.weir.common.cluster.internal.Arbiter;
import dev.weir.common.cluster.internal.Arbiter.Entry;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Watches a silent member's entry at the arbiter, and revokes it. No two clocks are compared: the
 * entry has to keep one version for long enough by this aggregator's own.
 */
final class ArbiterWatch {
  private final Arbiter arbiter;
  private final int index;
  private @Nullable CompletableFuture<Entry> call;
  private boolean writing;
  private Moment asked = Moment.NEVER;
  private @Nullable Entry seen;
  private Moment firstSeen = Moment.NEVER;
  private Moment lastRead = Moment.NEVER;
  private Moment confirmed = Moment.NEVER;

  ArbiterWatch(Arbiter arbiter, int index) {
    this.arbiter = arbiter;
    this.index = index;
  }

  /**
   * The entry was written as revoked at or after this moment. Reading it would not do: the member
   * may have a write under way, and only a new version defeats that.
   */
  Moment confirmed() {
    return confirmed;
  }

  /** The member's last renewal, by its own clock. */
  long renewedMillis() {
    return seen == null ? 0 : seen.renewedMillis();
  }

  /** {@code revoke} says whether a confirmation is wanted now. */
  void step(Timing timing, boolean revoke, Moment now) {
    CompletableFuture<Entry> last = call;
    if (last != null) {
      if (last.isDone()) {
        call = null;
        if (!last.isCompletedExceptionally()) {
          take(last.join(), timing, revoke, now);
        }
      }
    } else if (now.since(asked) >= (revoke || seen == null ? timing.renewal() : timing.offer())) {
      start(arbiter.read(index), false, now);
    }
  }

  private void take(Entry entry, Timing timing, boolean revoke, Moment now) {
    Entry before = seen;
    boolean changed = before == null || !before.version().equals(entry.version());
    seen = entry;
    if (changed) {
      firstSeen = now;
    }
    if (!entry.revoked()) {
      confirmed = Moment.NEVER;
    } else if (writing) {
      confirmed = asked;
    } else if (changed) {
      // Another taker's write, after the last read.
      confirmed = confirmed.orLater(lastRead);
    }
    lastRead = asked;
    long patience = Math.max(timing.certain(), new Timing(entry.afterMillis()).certain());
    if (revoke && !writing && (entry.revoked() || asked.since(firstSeen) >= patience)) {
      Entry revoked = new Entry(entry.version(), 0, entry.renewedMillis(), entry.afterMillis());
      start(arbiter.replace(index, revoked), true, now);
    }
  }

  private void start(CompletableFuture<Entry> next, boolean writes, Moment now) {
    call = next;
    writing = writes;
    asked = now;
  }
}
