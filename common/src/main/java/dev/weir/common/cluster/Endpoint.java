package dev.weir.common.cluster;

/** The receiving side of a {@link Transport}. */
@FunctionalInterface
public interface Endpoint {
  /** The bytes are valid during this call only. Never blocks; replies later on any thread. */
  void handle(byte[] message, int offset, int length, Reply reply);
}
