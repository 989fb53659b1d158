package dev.weir.router.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import dev.weir.router.net.Waiting;
import dev.weir.router.request.Admission;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.FakeReceiver;
import dev.weir.router.request.Tenants;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;

/** The OTLP route on a real socket, before a fake receiver. */
final class HttpRig implements AutoCloseable {
  static final int LIMIT = 1 << 20;

  final FakeReceiver receiver = new FakeReceiver();
  final Drops drops = new Drops(Clock.SYSTEM);
  final BodyPool bodies = new BodyPool(LIMIT, 4L * LIMIT);
  final Network network;
  final StreamListener listener;

  HttpRig() throws IOException {
    this(100, Waiting.PATIENCE, Waiting.PATIENCE);
  }

  HttpRig(int maxConnections, Duration timeout, Duration maxAge) throws IOException {
    network = new Network(1, maxConnections);
    Admission admission =
        new Admission(Tenants.FROM_HEADER, bodies, drops, timeout, timeout, maxAge);
    listener =
        new StreamListener(
            network,
            new InetSocketAddress("127.0.0.1", 0),
            new HttpProtocol(Map.of(OtlpRoute.PATH, new OtlpRoute(receiver, bodies)), admission));
  }

  int port() {
    return ((InetSocketAddress) listener.address()).getPort();
  }

  /** A connection on which this text has been sent. */
  Socket send(String text) throws IOException {
    Socket socket = new Socket("127.0.0.1", port());
    socket.setSoTimeout((int) Waiting.PATIENCE.toMillis() / 2);
    socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    return socket;
  }

  static String head(int contentLength, String moreHeaders) {
    return "POST /v1/metrics HTTP/1.1\r\nContent-Type: application/x-protobuf\r\nContent-Length: "
        + contentLength
        + "\r\n"
        + moreHeaders
        + "\r\n";
  }

  /** All that the server says until it closes the connection. */
  static String rest(Socket socket) throws IOException {
    try (socket) {
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  @Override
  public void close() {
    network.close();
  }
}
