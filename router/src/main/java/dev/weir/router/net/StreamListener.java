package dev.weir.router.net;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ServerChannel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/** Accepts connections on a TCP port or a Unix stream socket. */
public final class StreamListener implements Listener {
  /** The user event that asks a connection to finish what it has begun, then close. */
  public static final Object DRAIN = new Object();

  // Large reads keep the system calls per request few.
  private static final int MIN_READ_BYTES = 1 << 10;
  private static final int FIRST_READ_BYTES = 16 << 10;
  private static final int MAX_READ_BYTES = 256 << 10;

  private final ChannelGroup connections;
  private final Channel server;
  private final SocketAddress address;

  /** Listens in plain text. */
  public StreamListener(Network network, SocketAddress wanted, Consumer<ChannelPipeline> protocol)
      throws IOException {
    this(network, wanted, Optional.empty(), protocol);
  }

  /** Binds at once. {@code protocol} fills each connection's pipeline. */
  public StreamListener(
      Network network,
      SocketAddress wanted,
      Optional<TlsPort> tls,
      Consumer<ChannelPipeline> protocol)
      throws IOException {
    connections = new DefaultChannelGroup(network.loops().next(), true);
    ChannelFactory<ServerChannel> servers = () -> network.newServerChannel(wanted, tls);
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(network.loops())
            .channelFactory(servers)
            .handler(
                new ChannelInboundHandlerAdapter() {
                  // On acceptance, so that a drain also waits for one that is not yet set up.
                  @Override
                  public void channelRead(ChannelHandlerContext context, Object accepted) {
                    connections.add((Channel) accepted);
                    context.fireChannelRead(accepted);
                  }
                })
            .childOption(
                ChannelOption.RECVBUF_ALLOCATOR,
                new AdaptiveRecvByteBufAllocator(MIN_READ_BYTES, FIRST_READ_BYTES, MAX_READ_BYTES))
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel connection) {
                    protocol.accept(connection.pipeline());
                  }
                });
    server = Network.bound(bootstrap.bind(wanted));
    address = server.localAddress();
  }

  @Override
  public SocketAddress address() {
    return address;
  }

  @Override
  public void beginDrain() {
    server.close().awaitUninterruptibly();
    connections.forEach(connection -> connection.pipeline().fireUserEventTriggered(DRAIN));
  }

  @Override
  public void awaitDrained(Duration timeout) throws InterruptedException {
    connections.newCloseFuture().await(timeout.toMillis());
    connections.close().await();
  }
}
