package dev.weir.common.cluster;

/** Carries messages to aggregators. A message may be lost, or arrive after its call has failed. */
@FunctionalInterface
public interface Transport {
  /**
   * Sends the first {@code length} bytes of {@code message}, which are copied before this returns.
   * Never blocks. The reply is called exactly once, by {@code timeoutMillis} at the latest, on any
   * thread and perhaps from within this call.
   */
  void call(String address, byte[] message, int length, long timeoutMillis, Reply reply);
}
