package dev.weir.aggregator.write.http;

import com.google.common.base.Throwables;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.timeout.IdleStateEvent;
import java.io.IOException;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP/1.1 connection, for one request at a time. It reads while it writes, since a store may
 * refuse a request before it has all of it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing follows from how a closing goes.
final class StoreConnection extends SimpleChannelInboundHandler<HttpObject> {
  private final Channel channel;
  private final Deque<StoreConnection> idle;

  // Confined to the event loop.
  private @Nullable Exchange current;
  // Why it closed, which a handshake may settle before the first request is here.
  private @Nullable Throwable failure;

  private static final class Exchange {
    final CompletableFuture<Answer> ended = new CompletableFuture<>();
    volatile @Nullable Answer answer;
    boolean sent;
    boolean keepsAlive;
    @Nullable Throwable sendFailure;
  }

  /** Between requests it puts itself among the {@code idle}, for whoever takes it from there. */
  StoreConnection(Channel channel, Deque<StoreConnection> idle) {
    this.channel = channel;
    this.idle = idle;
  }

  boolean isOpen() {
    return channel.isActive();
  }

  /** Once a status has come it stands, even if the body is endless, stalls or is cut short. */
  Answer exchange(FullHttpRequest request, long deadlineNanos)
      throws IOException, TimeoutException, InterruptedException {
    Exchange exchange = new Exchange();
    channel.eventLoop().execute(() -> send(request, exchange));
    try {
      return exchange.ended.get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw new IOException(Throwables.getRootCause(e).getMessage(), e);
    } catch (TimeoutException | InterruptedException e) {
      channel.close();
      Answer partial = exchange.answer;
      if (partial == null || e instanceof InterruptedException) {
        throw e;
      }
      return partial;
    }
  }

  private void send(FullHttpRequest request, Exchange exchange) {
    current = exchange;
    channel
        .writeAndFlush(request)
        .addListener(
            done -> {
              exchange.sent = done.isSuccess();
              exchange.sendFailure = done.cause();
              // While it is open, the reason for hanging up on us may yet be read.
              if (!exchange.sent && !(done.cause() instanceof IOException && channel.isActive())) {
                fail(done.cause());
              }
            });
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
    Exchange exchange = current;
    if (exchange == null || message.decoderResult().isFailure()) {
      fail(new IOException("The answer is not HTTP, or is cut short."));
      return;
    }
    if (message instanceof HttpResponse head
        && head.status().codeClass() != HttpStatusClass.INFORMATIONAL) {
      exchange.answer = new Answer(head);
      exchange.keepsAlive = HttpUtil.isKeepAlive(head);
    }
    Answer answer = exchange.answer;
    if (message instanceof HttpContent content && answer != null) {
      boolean hasRoom = answer.append(content.content());
      if (content instanceof LastHttpContent || !hasRoom) {
        current = null;
        if (hasRoom && exchange.sent && exchange.keepsAlive && channel.isActive()) {
          idle.addFirst(this);
        } else {
          channel.close();
        }
        exchange.ended.complete(answer);
      }
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof IdleStateEvent && idle.remove(this)) {
      channel.close();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    Throwable sendFailure = current == null ? null : current.sendFailure;
    fail(sendFailure != null ? sendFailure : new IOException("It hung up without an answer."));
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail(cause);
  }

  private void fail(Throwable cause) {
    Exchange exchange = current;
    current = null;
    Throwable first = failure != null ? failure : cause;
    failure = first;
    idle.remove(this);
    channel.close();
    if (exchange != null) {
      Answer partial = exchange.answer;
      if (partial != null) {
        exchange.ended.complete(partial);
      } else {
        exchange.ended.completeExceptionally(first);
      }
    }
  }
}
