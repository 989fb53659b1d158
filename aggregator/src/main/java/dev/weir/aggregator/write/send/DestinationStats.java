package dev.weir.aggregator.write.send;

/**
 * One destination's queue now, and its totals since the process started.
 *
 * @param failedRequests attempts that were not accepted, whether retried or not
 * @param retries attempts after a failed one
 * @param rejectedSamples those in batches that the store refused
 * @param evictedSamples those dropped from a full queue
 * @param v2 whether remote write 2.0 is in use
 * @param lastError empty while requests succeed
 */
public record DestinationStats(
    String name,
    long queueBytes,
    long queuedSamples,
    long oldestAgeMillis,
    long sentSamples,
    long sentBytes,
    long requests,
    long failedRequests,
    long retries,
    long rejectedSamples,
    long evictedSamples,
    boolean v2,
    String lastError) {}
