package dev.weir.router.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The event loops that read every connection, and decode its requests in place. */
public final class Network implements AutoCloseable {
  private final EventLoopGroup loops;
  private final ConnectionLimit limit;

  public Network(int threads, int maxConnections) {
    loops =
        new MultiThreadIoEventLoopGroup(
            threads, new DefaultThreadFactory("weir-ingest", true), NioIoHandler.newFactory());
    limit = new ConnectionLimit(maxConnections);
  }

  /** Closes a channel without waiting. A failure goes to its pipeline. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public static void close(Channel channel) {
    channel.close();
  }

  /** Waits for a bind, and returns its channel. */
  public static Channel bound(ChannelFuture binding) throws IOException {
    if (!binding.awaitUninterruptibly().isSuccess()) {
      throw new IOException(binding.cause());
    }
    return binding.channel();
  }

  public EventLoopGroup loops() {
    return loops;
  }

  public int connections() {
    return limit.connections();
  }

  /** An unbound channel for this kind of address, whose connections count toward the limit. */
  public ServerChannel newServerChannel(SocketAddress address, Optional<TlsPort> tls) {
    ServerChannel channel =
        address instanceof UnixDomainSocketAddress
            ? new NioServerDomainSocketChannel()
            : new NioServerSocketChannel();
    tls.ifPresent(port -> channel.pipeline().addLast(port));
    channel.pipeline().addLast(limit);
    return channel;
  }

  @Override
  public void close() {
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }
}
