package dev.weir.common.cluster;

/** Joins both tiers in one process: every address is the one endpoint, and nothing times out. */
public final class LocalTransport implements Transport {
  private final Endpoint endpoint;

  public LocalTransport(Endpoint endpoint) {
    this.endpoint = endpoint;
  }

  @Override
  public void call(String address, byte[] message, int length, long timeoutMillis, Reply reply) {
    endpoint.handle(message, 0, length, reply);
  }
}
