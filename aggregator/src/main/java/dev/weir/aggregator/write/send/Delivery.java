package dev.weir.aggregator.write.send;

import dev.weir.aggregator.write.queue.QueuedBatch;

/** A batch from its first attempt until it is settled. Its bytes stay on disk between attempts. */
final class Delivery {
  final TenantCursor lane;
  final QueuedBatch queued;

  /** Whether batches settled before this one may hold its series. */
  final boolean followsOthers;

  int failedAttempts;

  /** Set once the store has answered this batch's 2.0 form in a way that leaves doubt. */
  boolean needsV1;

  // Of the attempt under way.
  boolean v2;
  boolean probe;
  int bodyBytes;

  Delivery(TenantCursor lane, QueuedBatch queued, boolean followsOthers) {
    this.followsOthers = followsOthers;
    this.lane = lane;
    this.queued = queued;
  }

  int samples() {
    return queued.batch().samples();
  }
}
