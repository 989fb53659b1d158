package dev.weir.router.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Sits on listening channels and bounds their connections. Past the bound it closes the one that
 * has been silent longest: refusing the newcomer would let idle connections lock real senders out.
 */
@ChannelHandler.Sharable
final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  private final int maxConnections;
  private final Set<Watched> open = ConcurrentHashMap.newKeySet();

  ConnectionLimit(int maxConnections) {
    this.maxConnections = maxConnections;
  }

  int connections() {
    return open.size();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    if (open.size() >= maxConnections) {
      open.stream()
          .filter(watched -> watched.channel.isRegistered())
          .min(Comparator.comparingLong(watched -> watched.heardNanos))
          .ifPresent(this::evict);
    }
    Watched watched = new Watched((Channel) accepted);
    open.add(watched);
    watched.channel.pipeline().addFirst(watched);
    context.fireChannelRead(accepted);
  }

  private void evict(Watched watched) {
    open.remove(watched);
    Network.close(watched.channel);
  }

  private final class Watched extends ChannelInboundHandlerAdapter {
    private final Channel channel;
    private volatile long heardNanos = System.nanoTime();

    Watched(Channel channel) {
      this.channel = channel;
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      heardNanos = System.nanoTime();
      context.fireChannelReadComplete();
    }

    @Override
    public void channelUnregistered(ChannelHandlerContext context) {
      open.remove(this);
      context.fireChannelUnregistered();
    }
  }
}
