package dev.weir.aggregator.write.send;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out, from its answers, whether a store understands remote write 2.0. */
final class Negotiation {
  private static final Logger LOG = LoggerFactory.getLogger(Negotiation.class);
  // The store may have been upgraded since.
  private static final long TRY_AGAIN_MILLIS = 3_600_000;

  private final Destination destination;
  private volatile boolean fallenBack;
  private long fellBackMillis;

  Negotiation(Destination destination) {
    this.destination = destination;
  }

  boolean usesV2() {
    return destination.v2() && !fallenBack;
  }

  boolean sendAsV2(Delivery delivery, long nowMillis) {
    if (fallenBack && Math.abs(nowMillis - fellBackMillis) >= TRY_AGAIN_MILLIS) {
      fallenBack = false;
    }
    return usesV2() && !delivery.needsV1;
  }

  /**
   * Returns true if the batch must go again as 1.0. A 1.0 store answers 2.0 with 415, with 400, or
   * by reading it as an empty request and reporting success; only a 2.0 store says what it wrote.
   */
  boolean misunderstood(Delivery delivery, StoreResponse response, long nowMillis) {
    if (!delivery.v2) {
      // A 400 may have been about the samples, so it is the success of 1.0 that decides.
      if (delivery.needsV1 && response.succeeded()) {
        fallBack(nowMillis);
      }
      return false;
    }
    delivery.needsV1 =
        response.status() == 415
            || (response.status() == 400 && response.written() == StoreResponse.UNSAID)
            || (response.succeeded() && response.written() <= 0);
    return delivery.needsV1;
  }

  private void fallBack(long nowMillis) {
    if (!fallenBack) {
      LOG.info(
          "Store {} does not take remote write 2.0; using 1.0 for an hour.", destination.name());
      fallenBack = true;
      fellBackMillis = nowMillis;
    }
  }
}
