package dev.weir.aggregator.write.send;

import java.util.function.Consumer;

/** The way to one store. */
@FunctionalInterface
public interface StoreClient {
  /** Returns at once, and calls back exactly once, on any thread, within a bounded time. */
  void send(StoreRequest request, Consumer<StoreResponse> onResponse);
}
