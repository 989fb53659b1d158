package dev.weir.aggregator.write.send;

import dev.weir.aggregator.write.queue.Backlog;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts how one destination's requests end, and logs trouble at a bounded rate. */
final class DeliveryCounters {
  private static final Logger LOG = LoggerFactory.getLogger(DeliveryCounters.class);
  private static final long WARN_EVERY_MILLIS = 30_000;
  private static final long ADVISE_EVERY_MILLIS = 3_600_000;

  private final String name;
  private final Drops drops;
  private long sentSamples;
  private long sentBytes;
  private long requests;
  private long failedRequests;
  private long retries;
  private long rejectedSamples;
  private long evictedSamples;
  private String lastError = "";
  private long warnedMillis = -WARN_EVERY_MILLIS;
  private long advisedMillis = -ADVISE_EVERY_MILLIS;
  private boolean warned;

  DeliveryCounters(String name, Drops drops) {
    this.name = name;
    this.drops = drops;
  }

  synchronized void started(Delivery delivery) {
    requests++;
    if (delivery.failedAttempts > 0) {
      retries++;
    }
  }

  synchronized void accepted(Delivery delivery) {
    sentSamples += delivery.samples();
    sentBytes += delivery.bodyBytes;
    lastError = "";
    if (warned && delivery.failedAttempts > 0) {
      warned = false;
      LOG.info("Store {} takes samples{} again.", name, ofTenant(delivery.lane));
    }
  }

  synchronized void refused(Delivery delivery, StoreResponse response) {
    // A 2.0 store keeps the valid part, and says how much that was. Mimir may name all that it was
    // sent, which beside a refusal says nothing.
    long kept = response.written() < delivery.samples() ? Math.max(0, response.written()) : 0;
    long lost = delivery.samples() - kept;
    failedRequests++;
    sentSamples += kept;
    rejectedSamples += lost;
    lastError = response.describe();
    if (drops.count(DropReason.STORE_REJECTED, lost)) {
      String doubt =
          delivery.failedAttempts > 0 ? ", which an earlier attempt may have stored" : "";
      drops.example(
          DropReason.STORE_REJECTED,
          "store "
              + name
              + " refused a batch"
              + ofTenant(delivery.lane)
              + doubt
              + ": "
              + lastError);
    }
  }

  synchronized void deduplicated(Delivery delivery, StoreResponse response) {
    lastError = "";
    if (drops.count(DropReason.STORE_DEDUPLICATED, delivery.samples())) {
      drops.example(DropReason.STORE_DEDUPLICATED, "store " + name + ": " + response.describe());
    }
  }

  synchronized void tooLarge(Delivery delivery, long nowMillis) {
    failedRequests++;
    if (Math.abs(nowMillis - advisedMillis) >= ADVISE_EVERY_MILLIS) {
      advisedMillis = nowMillis;
      LOG.warn(
          "Store {} found a request of {} samples ({} bytes) too large, so it goes in halves."
              + " Lower max_samples_per_request to save the wasted attempts.",
          name,
          delivery.samples(),
          delivery.bodyBytes);
    }
  }

  synchronized void failed(Delivery delivery, StoreResponse response, long nowMillis) {
    failedRequests++;
    trouble("samples" + ofTenant(delivery.lane), response.describe(), nowMillis);
  }

  synchronized void trouble(String what, String error, long nowMillis) {
    lastError = error;
    if (Math.abs(nowMillis - warnedMillis) >= WARN_EVERY_MILLIS) {
      warnedMillis = nowMillis;
      warned = true;
      LOG.warn("Cannot send {} to store {}; they wait on disk. {}", what, name, error);
    }
  }

  void takenOver(int samples) {
    if (drops.count(DropReason.TAKEN_OVER, samples)) {
      drops.example(DropReason.TAKEN_OVER, "the queue for " + name);
    }
  }

  synchronized void evicted(long samples) {
    evictedSamples += samples;
  }

  synchronized DestinationStats stats(Backlog backlog, boolean v2, long nowMillis) {
    return new DestinationStats(
        name,
        backlog.bytes(),
        backlog.samples(),
        backlog.oldestAgeMillis(nowMillis),
        sentSamples,
        sentBytes,
        requests,
        failedRequests,
        retries,
        rejectedSamples,
        evictedSamples,
        v2,
        lastError);
  }

  private static String ofTenant(TenantCursor lane) {
    return lane.tenant.isEmpty() ? "" : " of tenant " + lane.tenant;
  }
}
