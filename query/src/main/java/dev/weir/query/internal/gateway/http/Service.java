package dev.weir.query.internal.gateway.http;

import io.netty.handler.codec.http.HttpRequest;
import java.util.function.Consumer;

/** What answers requests. It is called on an event loop, so it must not wait. */
public interface Service {
  /**
   * Decides on a request before its body is read, and returns what takes the body. Either step may
   * throw {@code ApiException}, which becomes the answer.
   */
  Consumer<byte[]> accept(HttpRequest head, Exchange exchange);
}
