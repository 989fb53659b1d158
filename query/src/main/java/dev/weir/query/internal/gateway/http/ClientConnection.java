package dev.weir.query.internal.gateway.http;

import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.ApiException.Kind;
import dev.weir.query.internal.gateway.api.MemoryBudget;
import dev.weir.router.net.Deadline;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client's connection, with one request at a time. It goes on reading while a request is being
 * answered, which is how it learns that the client has left. Confined to its event loop.
 */
public final class ClientConnection extends SimpleChannelInboundHandler<HttpObject> {
  private static final Logger LOG = LoggerFactory.getLogger(ClientConnection.class);
  private static final int MAX_URL_BYTES = 256 << 10;
  private static final int MAX_HEADER_BYTES = 64 << 10;
  // As much as Prometheus reads of a form.
  private static final int MAX_BODY_BYTES = 10 << 20;
  // A body is held as it grows, as bytes and as decoded text.
  private static final int COPIES = 4;
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(30);
  // Outlasts the 90 s after which Go clients close a connection, so that the two never race.
  private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);

  private final Channel channel;
  private final Service service;
  private final MemoryBudget requests;
  private final Deadline deadline;
  private @Nullable Arrival arriving;
  private @Nullable Exchange current;
  private boolean closing;

  private ClientConnection(Channel channel, Service service, MemoryBudget requests) {
    this.channel = channel;
    this.service = service;
    this.requests = requests;
    deadline = new Deadline(channel.eventLoop(), () -> Network.close(channel));
    deadline.set(READ_TIMEOUT);
  }

  /** {@code requests} is charged with each request until it is answered. */
  public static void install(ChannelPipeline pipeline, Service service, MemoryBudget requests) {
    var limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_URL_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES);
    pipeline.addLast(
        new HttpServerCodec(limits), new ClientConnection(pipeline.channel(), service, requests));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
    if (message instanceof HttpRequest head) {
      if (current != null || closing) {
        // A client that pipelines must be ready to send again on a new connection.
        closeSoon();
        return;
      }
      arriving = new Arrival(head);
    }
    Arrival arrival = arriving;
    if (arrival == null) {
      return;
    }
    if (message.decoderResult().isFailure()) {
      arrival.refuseNow(
          Kind.BAD_DATA.because("the request is not HTTP, or its URL or headers are too long"));
    } else if (message instanceof HttpContent content) {
      arrival.append(content.content());
      if (content instanceof LastHttpContent) {
        arrival.complete();
      }
    } else {
      arrival.begin();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (StreamListener.DRAIN.equals(event)) {
      closeSoon();
    }
    context.fireUserEventTriggered(event);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    deadline.cancel();
    if (current != null) {
      current.fail(Kind.CANCELED.because("the client has left"));
    }
    context.fireChannelInactive();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.warn("Closed the connection of {}", channel.remoteAddress(), cause);
    }
    Network.close(channel);
  }

  private void closeSoon() {
    closing = true;
    if (current == null) {
      Network.close(channel);
    } else {
      current.closeAfterwards();
    }
  }

  private void answered() {
    current = null;
    if (channel.isActive()) {
      deadline.set(IDLE_TIMEOUT);
    }
  }

  /** A refused request is still read to its end, so that its sender gets to see the answer. */
  private final class Arrival {
    private final HttpRequest head;
    private final Exchange exchange;
    private final MemoryBudget.Account memory = requests.open();
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private Consumer<byte[]> taker = unused -> {};
    private @Nullable ApiException refusal;

    Arrival(HttpRequest head) {
      this.head = head;
      exchange = new Exchange(channel, head, ClientConnection.this::answered);
      exchange.onEnd(status -> memory.close());
      current = exchange;
      deadline.set(READ_TIMEOUT);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
    void begin() {
      try {
        taker = service.accept(head, exchange);
        checkLength(HttpUtil.getContentLength(head, 0L));
        memory.charge((long) COPIES * head.uri().length());
      } catch (ApiException e) {
        refusal = e;
      }
      if (HttpUtil.is100ContinueExpected(head)) {
        if (refusal != null) {
          refuseNow(refusal);
        } else {
          channel.writeAndFlush(
              new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
        }
      }
    }

    void append(ByteBuf bytes) {
      try {
        if (refusal == null) {
          checkLength((long) body.size() + bytes.readableBytes());
          memory.charge((long) COPIES * bytes.readableBytes());
          body.writeBytes(ByteBufUtil.getBytes(bytes));
        }
      } catch (ApiException e) {
        refusal = e;
      }
    }

    void complete() {
      arriving = null;
      deadline.cancel();
      try {
        if (refusal != null) {
          throw refusal;
        }
        taker.accept(body.toByteArray());
      } catch (ApiException e) {
        exchange.fail(e);
      }
    }

    void refuseNow(ApiException why) {
      arriving = null;
      closeSoon();
      exchange.fail(why);
    }

    private static void checkLength(long bytes) {
      if (bytes > MAX_BODY_BYTES) {
        throw Kind.TOO_LARGE.because("the request's body is over 10 MiB");
      }
    }
  }
}
