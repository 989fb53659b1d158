package dev.weir.aggregator.write.http;

import java.io.IOException;
import java.net.URI;
import java.util.Map;

/** Credentials that take more than a fixed header. Safe on any thread, and may block. */
@FunctionalInterface
interface Authorizer {
  Authorizer NONE = (url, body) -> Map.of();

  /** The headers to add to this POST. An exception's message is fit for a log. */
  Map<String, String> headersFor(URI url, byte[] body) throws IOException;

  /** The store answered 401 to a request with these headers. */
  default void refused(Map<String, String> headers) {}
}
