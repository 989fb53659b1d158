package dev.weir.cli.tier;

import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Reply;

/** Refuses calls until the aggregator behind it has loaded its state. */
final class LateEndpoint implements Endpoint {
  private volatile Endpoint target =
      (message, offset, length, reply) -> reply.failed("the aggregator is starting");

  void open(Endpoint endpoint) {
    target = endpoint;
  }

  @Override
  public void handle(byte[] message, int offset, int length, Reply reply) {
    target.handle(message, offset, length, reply);
  }
}
