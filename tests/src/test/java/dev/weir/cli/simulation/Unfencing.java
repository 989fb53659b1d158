package dev.weir.cli.simulation;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.flush.Sink;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;

/** A part of takeover's fencing taken out on purpose, to show that the simulation notices. */
enum Unfencing {
  NONE,
  /** A request for the lease that gets no answer counts as a renewal, so no lease runs out. */
  LEASE_NEVER_ENDS,
  /** The queue for the store is sent with or without a lease. */
  QUEUE_IGNORES_LEASE,
  /** Taken slots begin as if nobody had had them. */
  TAKER_IGNORES_OWNER;

  void applyTo(SimulatedAggregator aggregator) {
    switch (this) {
      case NONE -> {}
      case LEASE_NEVER_ENDS -> aggregator.transportFaults = Unfencing::repeatingRenewals;
      case QUEUE_IGNORES_LEASE -> aggregator.sinkFaults = sink -> unfenced(Sink.class, sink);
      case TAKER_IGNORES_OWNER ->
          aggregator.engineFaults = engine -> unfenced(Engine.class, engine);
    }
  }

  private static <T> T unfenced(Class<T> type, T real) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              try {
                return method.getName().equals("fence") ? null : method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }

  private static Transport repeatingRenewals(Transport real) {
    Map<String, byte[]> lastAnswers = new HashMap<>();
    return (address, message, length, timeoutMillis, reply) -> {
      boolean lease = MessageKind.read(new ByteReader(message, 0, length)) == MessageKind.LEASE;
      Reply forging =
          new Reply() {
            @Override
            public void succeeded(byte[] answer) {
              lastAnswers.put(address, answer);
              reply.succeeded(answer);
            }

            @Override
            public void failed(String reason) {
              if (lastAnswers.containsKey(address)) {
                reply.succeeded(lastAnswers.get(address));
              } else {
                reply.failed(reason);
              }
            }
          };
      real.call(address, message, length, lease ? 300 : timeoutMillis, lease ? forging : reply);
    };
  }
}
