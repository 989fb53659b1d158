package dev.weir.aggregator.write.send;

import dev.weir.aggregator.write.queue.QueuedBatch;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One tenant's way through the queue, a flush at a time. Batches start in order, and a barrier only
 * once all before it are settled, which keeps each series in order.
 */
final class TenantCursor {
  /** Where {@link TenantCursors} has it. */
  enum Place {
    READY,
    BACKING_OFF,
    HELD,
    /** In no list: being served, or waiting for an answer. */
    AWAY
  }

  final String tenant;
  final Backoff backoff = new Backoff();
  Place place = Place.AWAY;
  long dueMillis;

  /** The flush that it is working through. */
  long flushId;

  /** The newest flush known to hold this tenant. */
  long lastFlushId;

  private final ArrayDeque<Delivery> toRepeat = new ArrayDeque<>(1);
  private List<QueuedBatch> batches = List.of();
  private int started;
  private int inFlight;

  TenantCursor(String tenant, long firstFlushId) {
    this.tenant = tenant;
    this.flushId = firstFlushId - 1;
  }

  boolean failing() {
    return backoff.failures() > 0;
  }

  boolean finishedFlush() {
    return started == batches.size() && inFlight == 0 && toRepeat.isEmpty();
  }

  void enter(long nextFlushId, List<QueuedBatch> itsBatches) {
    flushId = nextFlushId;
    batches = itsBatches;
    started = 0;
  }

  /** Returns the next batch that may be sent now, counting it as in flight. */
  @Nullable Delivery take(int maxInFlight) {
    if (inFlight >= (failing() ? 1 : maxInFlight)) {
      return null;
    }
    Delivery next = toRepeat.poll();
    if (next == null && started < batches.size()) {
      QueuedBatch batch = batches.get(started);
      if (inFlight == 0 || !batch.batch().barrier()) {
        next = new Delivery(this, batch, started == 0 || batch.batch().barrier());
        started++;
      }
    }
    if (next != null) {
      inFlight++;
    }
    return next;
  }

  void settled() {
    inFlight--;
  }

  void repeat(Delivery delivery) {
    inFlight--;
    toRepeat.add(delivery);
  }
}
