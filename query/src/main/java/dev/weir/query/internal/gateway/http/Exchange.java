package dev.weir.query.internal.gateway.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.weir.common.auth.Keyring;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.router.net.Network;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The answer to one request. One worker writes it, and waits for a slow client, so that an answer
 * of any size takes two chunks of memory. Any thread may end it with a failure.
 */
public final class Exchange {
  // An answer that fails before it fills a chunk can still become a proper error.
  private static final int CHUNK_BYTES = 64 << 10;

  private final Channel channel;
  private final Runnable onAnswered;
  private final boolean canChunk;
  private final List<IntConsumer> listeners = new ArrayList<>();
  private volatile boolean keepAlive;
  private volatile @Nullable ApiException failure;
  private boolean committed;
  private int endStatus;

  /** {@code onAnswered} runs on the event loop, before the client can see the answer's end. */
  Exchange(Channel channel, HttpRequest request, Runnable onAnswered) {
    this.channel = channel;
    this.onAnswered = onAnswered;
    canChunk = request.protocolVersion().equals(HttpVersion.HTTP_1_1);
    keepAlive = canChunk && HttpUtil.isKeepAlive(request);
  }

  public String clientAddress() {
    return channel.remoteAddress() instanceof InetSocketAddress inet ? inet.getHostString() : "";
  }

  /** Tells the status once the answer has ended, well or not; at once, if it already has. */
  public void onEnd(IntConsumer listener) {
    int status;
    synchronized (this) {
      status = endStatus;
      if (status == 0) {
        listeners.add(listener);
        return;
      }
    }
    listener.accept(status);
  }

  public void failAfter(Duration timeout, ApiException why) {
    Future<?> timer =
        channel.eventLoop().schedule(() -> fail(why), timeout.toMillis(), TimeUnit.MILLISECONDS);
    onEnd(status -> timer.cancel(false));
  }

  /** Throws the failure that has ended it, if one has. */
  public void checkWanted() {
    ApiException why = failure;
    if (why != null) {
      throw why;
    }
  }

  /** Returns the body. Its {@link Body#finish} must follow, or else {@link #fail}. */
  public Body respond(int status, HttpHeaders headers) {
    return new Body(
        new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status), headers));
  }

  /**
   * Answers with an error. If a part has gone out, it hangs up, so that none takes it for whole.
   */
  public void fail(ApiException why) {
    boolean tooLate;
    synchronized (this) {
      if (endStatus != 0) {
        return;
      }
      failure = why;
      endStatus = why.status();
      tooLate = committed;
    }
    tellListeners(why.status());
    if (tooLate || !channel.isActive()) {
      Network.close(channel);
      return;
    }
    byte[] body = errorBody(why);
    HttpHeaders headers = new DefaultHttpHeaders();
    headers.set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON);
    headers.set(HttpHeaderNames.CONTENT_LENGTH, body.length);
    if (why.status() == HttpResponseStatus.UNAUTHORIZED.code()) {
      headers.set(HttpHeaderNames.WWW_AUTHENTICATE, Keyring.CHALLENGES);
    } else if (why.status() == HttpResponseStatus.TOO_MANY_REQUESTS.code()) {
      headers.set(HttpHeaderNames.RETRY_AFTER, 1);
    }
    sendLast(
        new DefaultHttpResponse(
            HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(why.status()), headers),
        body);
  }

  void closeAfterwards() {
    keepAlive = false;
  }

  /** Nothing is added to the list once the status is set. */
  private void tellListeners(int status) {
    listeners.forEach(listener -> listener.accept(status));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
  private void sendLast(@Nullable HttpResponse head, byte[] bytes) {
    channel
        .eventLoop()
        .execute(
            () -> {
              onAnswered.run();
              if (head != null) {
                HttpUtil.setKeepAlive(head, keepAlive);
                channel.write(head);
              }
              channel
                  .writeAndFlush(new DefaultLastHttpContent(Unpooled.wrappedBuffer(bytes)))
                  .addListener(
                      keepAlive
                          ? ChannelFutureListener.CLOSE_ON_FAILURE
                          : ChannelFutureListener.CLOSE);
            });
  }

  private static byte[] errorBody(ApiException why) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = Json.FACTORY.createGenerator(bytes)) {
      out.writeStartObject();
      out.writeStringField("status", "error");
      out.writeStringField("errorType", why.type());
      out.writeStringField("error", why.getMessage());
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Its writes throw the exchange's failure. Closing it does nothing. */
  public final class Body extends OutputStream {
    private final HttpResponse head;
    private final ByteArrayOutputStream chunk = new ByteArrayOutputStream(1 << 10);
    private @Nullable ChannelFuture sending;

    private Body(HttpResponse head) {
      this.head = head;
    }

    @Override
    public void write(int value) {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The head's failure is the chunk's too.
    public void write(byte[] bytes, int offset, int length) {
      chunk.write(bytes, offset, length);
      if (chunk.size() < CHUNK_BYTES) {
        return;
      }
      if (takeTurn(0)) {
        HttpUtil.setTransferEncodingChunked(head, canChunk);
        HttpUtil.setKeepAlive(head, keepAlive);
        channel.write(head);
      }
      sending =
          channel.writeAndFlush(
              new DefaultHttpContent(Unpooled.wrappedBuffer(chunk.toByteArray())));
      chunk.reset();
    }

    public void finish() {
      boolean whole = takeTurn(head.status().code());
      tellListeners(head.status().code());
      if (whole) {
        HttpUtil.setContentLength(head, chunk.size());
      }
      sendLast(whole ? head : null, chunk.toByteArray());
    }

    /** Waits for the chunk before, and returns whether the head is still to be sent. */
    private boolean takeTurn(int statusIfLast) {
      if (sending != null && !sending.awaitUninterruptibly().isSuccess()) {
        fail(ApiException.Kind.CANCELED.because("the client has left"));
      }
      synchronized (Exchange.this) {
        checkWanted();
        boolean first = !committed;
        committed = true;
        endStatus = statusIfLast;
        return first;
      }
    }
  }
}
