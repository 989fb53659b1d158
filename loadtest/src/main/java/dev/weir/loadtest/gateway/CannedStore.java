package dev.weir.loadtest.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.weir.loadtest.process.Loopback;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Answers any query at once, with as many series of 60 points as the parameter "series" asks for.
 */
final class CannedStore implements AutoCloseable {
  private static final byte[] HEAD =
      bytes("{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[");
  private static final byte[] TAIL = bytes("]}}");
  private static final byte[] SERIES =
      bytes(
          IntStream.range(0, 60)
              .mapToObj(i -> "[" + (1_760_000_000 + 60 * i) + ",\"" + (i * 7 + 0.125) + "\"]")
              .collect(
                  Collectors.joining(
                      ",",
                      "{\"metric\":{\"job\":\"web\",\"route\":\"/cart\"},\"values\":[",
                      "]}")));

  private final HttpServer server;

  CannedStore() {
    // Or else every small answer would wait for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    try {
      server = HttpServer.create(Loopback.socketAddress(0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", CannedStore::answer);
    server.start();
  }

  static long lengthOf(long series) {
    return HEAD.length + series * (SERIES.length + 1) - 1 + TAIL.length;
  }

  static long seriesFor(long bytes) {
    return bytes / SERIES.length + 1;
  }

  int port() {
    return server.getAddress().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private static void answer(HttpExchange exchange) throws IOException {
    long series =
        Long.parseLong(exchange.getRequestURI().getRawQuery().replaceFirst(".*series=", ""));
    exchange.sendResponseHeaders(200, lengthOf(series));
    try (OutputStream out = new BufferedOutputStream(exchange.getResponseBody(), 64 << 10)) {
      out.write(HEAD);
      for (long i = 1; i < series; i++) {
        out.write(SERIES);
        out.write(',');
      }
      out.write(SERIES);
      out.write(TAIL);
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
