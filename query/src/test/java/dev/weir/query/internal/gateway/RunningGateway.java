package dev.weir.query.internal.gateway;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.time.Clock;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** A gateway on a free port. */
final class RunningGateway implements AutoCloseable {
  final Gateway gateway;
  final Api api;
  private final Network network = new Network(1, 100);

  RunningGateway(String yaml) throws IOException {
    this(yaml, 256 << 20);
  }

  RunningGateway(String yaml, long heapBytes) throws IOException {
    gateway = new Gateway(ConfigLoader.parse(yaml), "weir.yaml", Clock.SYSTEM, heapBytes);
    var listener =
        new StreamListener(
            network, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), gateway::serve);
    api = new Api(((InetSocketAddress) listener.address()).getPort());
  }

  @Override
  public void close() {
    network.close();
    gateway.close();
  }
}
