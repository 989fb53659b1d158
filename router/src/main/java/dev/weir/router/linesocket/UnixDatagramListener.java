package dev.weir.router.linesocket;

import dev.weir.common.drop.Drops;
import dev.weir.router.lines.Inbox;
import dev.weir.router.net.Listener;
import dev.weir.router.net.Network;
import dev.weir.router.pods.SourceAddress;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDomainDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.unix.DomainDatagramPacket;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Reads a Unix datagram socket, which takes Linux's epoll: the JDK has only the stream kind. */
public final class UnixDatagramListener implements Listener {
  private static final long LAST_READS_MILLIS = 100;

  private final UnixDomainSocketAddress address;
  private final EventLoopGroup loop;

  /** Binds at once. */
  public UnixDatagramListener(UnixDomainSocketAddress address, Inbox inbox, Drops drops)
      throws IOException {
    if (!Epoll.isAvailable()) {
      throw new IOException(
          "a datagram socket needs Linux on x86-64 or ARM64; use statsd_unix_stream or statsd_udp");
    }
    this.address = address;
    loop =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("weir-unix", true), EpollIoHandler.newFactory());
    Datagrams datagrams = new Datagrams(inbox, drops);
    Bootstrap bootstrap =
        new Bootstrap()
            .group(loop)
            .channel(EpollDomainDatagramChannel.class)
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new FixedRecvByteBufAllocator(Datagrams.BUFFER_BYTES))
            .handler(
                new SimpleChannelInboundHandler<DomainDatagramPacket>() {
                  @Override
                  protected void channelRead0(
                      ChannelHandlerContext context, DomainDatagramPacket packet) {
                    datagrams.deliver(packet.content().nioBuffer(), SourceAddress.NONE);
                  }
                });
    try {
      Network.bound(bootstrap.bind(new DomainSocketAddress(address.getPath().toString())));
    } catch (IOException e) {
      loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).awaitUninterruptibly();
      throw e;
    }
  }

  @Override
  public SocketAddress address() {
    return address;
  }

  /** The socket stays open a moment, for the datagrams that are queued on it. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // awaitDrained waits for the loop's end.
  public void beginDrain() {
    Runnable stop = () -> loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
    loop.schedule(stop, LAST_READS_MILLIS, TimeUnit.MILLISECONDS);
  }

  @Override
  public void awaitDrained(Duration timeout) throws InterruptedException {
    loop.terminationFuture().await(timeout.toMillis());
  }
}
