package dev.weir.router.http;

import dev.weir.router.request.Body;
import dev.weir.router.request.Refusal;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.function.Consumer;

/** One path that takes POST requests. Its methods run on any thread and must not block. */
public interface HttpRoute {
  /** Refuses, before the body is read, a request whose headers rule it out. */
  void check(HttpHeaders headers) throws Refusal;

  /**
   * Takes a decompressed body, of which it keeps nothing. Unless it throws, it responds exactly
   * once, on any thread.
   */
  void post(HttpHeaders headers, String tenant, Body body, Consumer<FullHttpResponse> respond)
      throws Refusal;

  /** The protocol's way to say no. */
  default FullHttpResponse refuse(HttpHeaders headers, Refusal refusal) {
    return Responses.refusal(refusal);
  }
}
