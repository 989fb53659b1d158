package dev.weir.aggregator.write.encode;

/**
 * What is known of one request without reading it.
 *
 * <p>Its payload is a 1.0 body, ready to send, followed by an annex with what 1.0 cannot say, if
 * the destination is 2.0 or the batch holds a zero. Either version can be made from that, however
 * long the batch has waited.
 *
 * @param tenant empty for none
 * @param barrier whether an earlier batch of the same flush may hold one of its series, so that it
 *     has to wait for those
 * @param bodyBytes where the annex starts
 */
public record Batch(String tenant, int samples, boolean barrier, int bodyBytes) {
  /** Takes finished batches, from several threads. */
  @FunctionalInterface
  public interface Consumer {
    /** The payload is valid during the call only. */
    void accept(Batch batch, byte[] payload, int length);
  }
}
