package dev.weir.query.internal.gateway.http;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The headers that belong to one connection, and that a proxy does not pass on. */
public final class HopHeaders {
  private static final Set<String> ALWAYS =
      Set.of(
          "connection",
          "content-length",
          "expect",
          "host",
          "keep-alive",
          "proxy-authenticate",
          "proxy-authorization",
          "proxy-connection",
          "te",
          "trailer",
          "transfer-encoding",
          "upgrade");

  private HopHeaders() {}

  /** Tests a name, in a message with these values of {@code Connection}. */
  public static Predicate<String> of(List<String> connection) {
    Set<String> listed = new HashSet<>();
    connection.forEach(
        value ->
            Splitter.on(',').trimResults().split(Ascii.toLowerCase(value)).forEach(listed::add));
    return name ->
        ALWAYS.contains(Ascii.toLowerCase(name)) || listed.contains(Ascii.toLowerCase(name));
  }
}
