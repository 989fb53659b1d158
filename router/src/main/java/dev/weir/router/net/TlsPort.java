package dev.weir.router.net;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.weir.common.tls.ServerTls;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sits on a listening channel and puts TLS under each of its connections, so that the protocol
 * above, whichever library speaks it, sees plain text.
 */
@ChannelHandler.Sharable
public final class TlsPort extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(TlsPort.class);
  private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration QUIET_AFTER_WARNING = Duration.ofSeconds(10);
  private static final int MAX_REASON_CHARS = 200;
  private static final int MAX_WAITING = 4096;

  private final String key;
  private final ServerTls tls;
  private final AtomicLong nextWarningNanos = new AtomicLong(System.nanoTime());
  // Making an engine reads the certificates, and a slow volume must not stall an event loop.
  private final Executor engines =
      new ThreadPoolExecutor(
          0,
          1,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          new DefaultThreadFactory("weir-certificates", true),
          new ThreadPoolExecutor.CallerRunsPolicy());

  /** {@code key} is what the log calls the port. */
  public TlsPort(String key, ServerTls tls) {
    this.key = key;
    this.tls = tls;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Its last stage deals with any failure.
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    Channel connection = (Channel) accepted;
    CompletableFuture.supplyAsync(tls::newEngine, engines)
        .thenAcceptAsync(engine -> secure(context, connection, engine), context.executor())
        .exceptionally(
            failure -> {
              warn(connection, failure);
              connection.unsafe().closeForcibly();
              return null;
            });
  }

  private void secure(ChannelHandlerContext port, Channel connection, SSLEngine engine) {
    if (!port.channel().isOpen()) {
      // It has no event loop yet, and now never will.
      connection.unsafe().closeForcibly();
      return;
    }
    SslHandler handler = new SslHandler(engine);
    handler.setHandshakeTimeoutMillis(HANDSHAKE_TIMEOUT.toMillis());
    connection.pipeline().addFirst(handler, new Events());
    port.fireChannelRead(connection);
  }

  private void warn(Channel connection, Throwable cause) {
    long now = System.nanoTime();
    long due = nextWarningNanos.get();
    if (now - due >= 0
        && nextWarningNanos.compareAndSet(due, now + QUIET_AFTER_WARNING.toNanos())) {
      LOG.warn("{}: no TLS handshake with {}: {}", key, connection.remoteAddress(), reason(cause));
    }
  }

  private static String reason(Throwable cause) {
    // That exception's message may quote the plain request, and so a credential.
    if (cause instanceof NotSslRecordException) {
      return "it sent plain text";
    }
    String text = CharMatcher.javaIsoControl().replaceFrom(String.valueOf(cause.getMessage()), ' ');
    return Ascii.truncate(text, MAX_REASON_CHARS, "...");
  }

  /** Turns what befalls TLS into what a protocol expects of a plain socket. */
  private final class Events extends ChannelInboundHandlerAdapter {
    private boolean established;

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event instanceof SslHandshakeCompletionEvent handshake) {
        established |= handshake.isSuccess();
        if (handshake.cause() instanceof SSLException cause) {
          warn(context.channel(), cause);
        }
      } else if (event instanceof SslCloseCompletionEvent closure) {
        Boolean halves = context.channel().config().getOption(ChannelOption.ALLOW_HALF_CLOSURE);
        if (closure.isSuccess() && Boolean.TRUE.equals(halves)) {
          context.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        }
      } else {
        context.fireUserEventTriggered(event);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (established && !(cause.getCause() instanceof SSLException)) {
        context.fireExceptionCaught(cause);
      } else {
        Network.close(context.channel());
      }
    }
  }
}
