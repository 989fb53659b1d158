package dev.weir.router.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.util.AttributeKey;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Sits on listening channels and bounds their connections, in number and in the input that they
 * have left unfinished. Past a bound it closes the one that has been silent, or unfinished,
 * longest: refusing the newcomer would let idle connections lock real senders out.
 */
@ChannelHandler.Sharable
public final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  private static final AttributeKey<Watched> WATCHED = AttributeKey.valueOf("weir-watched");
  // Less than a connection costs anyway.
  private static final int FREE_BYTES = 2 << 10;
  // No protocol keeps more of a line or a header block; bodies have a budget of their own.
  private static final int MOST_BYTES = 64 << 10;

  private final int maxConnections;
  private final Set<Watched> open = ConcurrentHashMap.newKeySet();
  private final UnfinishedInput<Watched> unfinished;

  public ConnectionLimit(int maxConnections) {
    this(maxConnections, Runtime.getRuntime().maxMemory() / 8);
  }

  ConnectionLimit(int maxConnections, long maxUnfinishedBytes) {
    this.maxConnections = maxConnections;
    this.unfinished = new UnfinishedInput<>(maxUnfinishedBytes);
  }

  /**
   * Says, on its event loop, that a connection has finished something. An answer says so too, so
   * only a protocol without answers need call this.
   */
  public static void progressed(Channel connection) {
    Watched watched = connection.attr(WATCHED).get();
    if (watched != null) {
      watched.settle();
    }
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
    watched.channel.attr(WATCHED).set(watched);
    watched.channel.pipeline().addFirst(watched);
    context.fireChannelRead(accepted);
  }

  private void evict(Watched watched) {
    open.remove(watched);
    Network.close(watched.channel);
  }

  private final class Watched extends ChannelDuplexHandler {
    private final Channel channel;
    private volatile long heardNanos = System.nanoTime();
    private int unfinishedBytes;
    private int reportedBytes;

    Watched(Channel channel) {
      this.channel = channel;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof ByteBuf bytes) {
        unfinishedBytes = Math.min(MOST_BYTES, unfinishedBytes + bytes.readableBytes());
      }
      context.fireChannelRead(message);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      heardNanos = System.nanoTime();
      context.fireChannelReadComplete();
      if (unfinishedBytes > Math.max(FREE_BYTES, reportedBytes)) {
        reportedBytes = unfinishedBytes;
        unfinished.hold(this, reportedBytes).forEach(ConnectionLimit.this::evict);
      }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It is the promise that was given.
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      // TLS writes an empty buffer for every flush.
      if (!(message instanceof ByteBuf bytes) || bytes.isReadable()) {
        settle();
      }
      context.write(message, promise);
    }

    @Override
    public void channelUnregistered(ChannelHandlerContext context) {
      open.remove(this);
      settle();
      context.fireChannelUnregistered();
    }

    void settle() {
      if (reportedBytes > 0) {
        unfinished.release(this);
      }
      unfinishedBytes = 0;
      reportedBytes = 0;
    }
  }
}
