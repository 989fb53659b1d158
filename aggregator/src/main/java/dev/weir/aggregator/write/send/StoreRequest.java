package dev.weir.aggregator.write.send;

/**
 * One attempt at a batch.
 *
 * @param tenant empty for none
 * @param v2 whether the body is remote write 2.0 and not 1.0
 * @param body compressed with snappy
 * @param attempt how many attempts have failed before this one
 */
@SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
public record StoreRequest(String tenant, boolean v2, byte[] body, int attempt) {}
