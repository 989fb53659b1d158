package dev.weir.router.linesocket;

import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.router.lines.Inbox;
import dev.weir.router.net.ConnectionLimit;
import dev.weir.router.net.Deadline;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import dev.weir.router.pods.SourceAddress;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.nio.charset.StandardCharsets;
import java.time.Duration;

/**
 * Moves a stream's whole lines to the inbox, and stops reading while that is full. It has no idle
 * timeout: a sender of lines learns that its connection was closed only by losing a write.
 */
public final class LineConnection extends ChannelInboundHandlerAdapter {
  private static final int MAX_PACKET_BYTES = 64 << 10;
  private static final int MAX_READ_BYTES = 16 << 10;
  private static final int MAX_SHOWN_BYTES = 100;
  private static final Duration RETRY = Duration.ofMillis(20);
  private static final Duration DRAIN_SILENCE = Duration.ofMillis(100);
  private static final Duration DRAIN_AT_MOST = Duration.ofSeconds(2);

  private final Channel channel;
  private final long source;
  private final Framing framing;
  private final Inbox inbox;
  private final Drops drops;
  private final Deadline retry;
  private final Deadline drain;
  private ByteBuf held = Unpooled.EMPTY_BUFFER;
  private boolean skippingLongLine;
  private boolean inputEnded;
  private boolean heard;
  private long drainByNanos;

  public LineConnection(Channel channel, Framing framing, Inbox inbox, Drops drops) {
    this.channel = channel;
    this.source = SourceAddress.of(channel.remoteAddress());
    this.framing = framing;
    this.inbox = inbox;
    this.drops = drops;
    this.retry = new Deadline(channel.eventLoop(), this::pump);
    this.drain = new Deadline(channel.eventLoop(), this::closeOnceSilent);
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    channel
        .config()
        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(512, 2048, MAX_READ_BYTES));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf read = (ByteBuf) message;
    heard = true;
    if (held.isReadable()) {
      try {
        held.discardReadBytes().writeBytes(read);
      } finally {
        read.release();
      }
    } else {
      held = read;
    }
    pump();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      pump();
    } else if (event == StreamListener.DRAIN) {
      drainByNanos = System.nanoTime() + DRAIN_AT_MOST.toNanos();
      drain.set(DRAIN_SILENCE);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    retry.cancel();
    drain.cancel();
    if (held.isReadable()) {
      boolean stalled = !channel.config().isAutoRead();
      drop(
          stalled ? DropReason.OVERLOADED : DropReason.MALFORMED,
          stalled
              ? "a connection closed while the queue was full"
              : "a connection ended within a line");
    }
    letGo();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    // Reset by the sender, so what is left over is not a whole last line.
    inputEnded = false;
    Network.close(channel);
  }

  private void pump() {
    if (!channel.isActive()) {
      return;
    }
    boolean taken = framing == Framing.NEWLINES ? pumpLines() : pumpPackets();
    if (!held.isReadable()) {
      letGo();
    }
    channel.config().setAutoRead(taken);
    if (!taken) {
      retry.set(RETRY);
    } else if (inputEnded) {
      Network.close(channel);
    }
  }

  /** Returns false if the inbox is full. A clean end of the stream ends its last line. */
  private boolean pumpLines() {
    if (skippingLongLine) {
      int newline = held.bytesBefore((byte) '\n');
      skippingLongLine = newline < 0;
      held.skipBytes(skippingLongLine ? held.readableBytes() : newline + 1);
    }
    if (!held.isReadable()) {
      return true;
    }
    int last = held.indexOf(held.writerIndex(), held.readerIndex(), (byte) '\n');
    int whole = inputEnded ? held.readableBytes() : last + 1 - held.readerIndex();
    if (whole > 0 && !offer(0, whole)) {
      return false;
    }
    if (held.readableBytes() > MAX_PACKET_BYTES) {
      drop(DropReason.TOO_LARGE, "a line of more than 64 KiB");
      skippingLongLine = true;
    }
    return true;
  }

  private boolean pumpPackets() {
    while (held.readableBytes() >= Integer.BYTES) {
      long length = held.getUnsignedIntLE(held.readerIndex());
      if (length > MAX_PACKET_BYTES) {
        drop(DropReason.TOO_LARGE, "a packet of more than 64 KiB, or one with no length before it");
        Network.close(channel);
      } else if (held.readableBytes() < Integer.BYTES + length) {
        break;
      } else if (!offer(Integer.BYTES, (int) length)) {
        return false;
      }
    }
    return true;
  }

  private boolean offer(int prefixBytes, int length) {
    boolean taken =
        inbox.offerPatiently(held.nioBuffer(held.readerIndex() + prefixBytes, length), source);
    // A full inbox is not the sender's doing.
    ConnectionLimit.progressed(channel);
    if (taken) {
      held.skipBytes(prefixBytes + length);
    }
    return taken;
  }

  private void closeOnceSilent() {
    boolean stalled = !channel.config().isAutoRead();
    if (stalled || (heard && System.nanoTime() - drainByNanos < 0)) {
      heard = stalled;
      drain.set(DRAIN_SILENCE);
    } else {
      Network.close(channel);
    }
  }

  /** Counts all that is held as dropped. */
  private void drop(DropReason reason, String fault) {
    int lines = 1;
    for (int at = held.readerIndex(); at < held.writerIndex() - 1; at++) {
      lines += held.getByte(at) == '\n' ? 1 : 0;
    }
    if (drops.count(reason, lines)) {
      int shown = Math.min(held.readableBytes(), MAX_SHOWN_BYTES);
      drops.example(
          reason, fault + ": " + held.toString(held.readerIndex(), shown, StandardCharsets.UTF_8));
    }
    held.skipBytes(held.readableBytes());
  }

  private void letGo() {
    held.release();
    held = Unpooled.EMPTY_BUFFER;
  }
}
