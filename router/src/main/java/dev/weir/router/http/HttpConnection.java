package dev.weir.router.http;

import dev.weir.router.net.Deadline;
import dev.weir.router.net.Network;
import dev.weir.router.net.StreamListener;
import dev.weir.router.pods.SourceAddress;
import dev.weir.router.request.Admission;
import dev.weir.router.request.Refusal;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes one connection's requests, one at a time. Confined to its event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class HttpConnection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);
  private static final Duration LINGER_AFTER_GARBAGE = Duration.ofSeconds(1);

  private enum State {
    IDLE,
    READING,
    ANSWERING,
    /** Refused early. Closing on unread bytes would reset the connection and lose the answer. */
    DISCARDING
  }

  private final Channel channel;
  private final Map<String, HttpRoute> routesByPath;
  private final Admission admission;
  private final Deadline deadline;
  private final long openedNanos = System.nanoTime();
  private final ArrayDeque<HttpObject> pipelined = new ArrayDeque<>();
  private State state = State.IDLE;
  private @Nullable Upload upload;
  private boolean lastRequest;
  private boolean inputEnded;

  HttpConnection(Channel channel, Map<String, HttpRoute> routesByPath, Admission admission) {
    this.channel = channel;
    this.routesByPath = routesByPath;
    this.admission = admission;
    this.deadline = new Deadline(channel.eventLoop(), this::expire);
    deadline.set(admission.readTimeout());
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (state == State.ANSWERING) {
      pipelined.add((HttpObject) message);
      channel.config().setAutoRead(false);
    } else {
      read((HttpObject) message);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event == StreamListener.DRAIN) {
      lastRequest = true;
      if (state == State.IDLE) {
        Network.close(channel);
      }
    } else if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      if (state != State.ANSWERING) {
        Network.close(channel);
      }
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    state = State.DISCARDING;
    deadline.cancel();
    endUpload();
    pipelined.forEach(ReferenceCountUtil::release);
    pipelined.clear();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException || cause instanceof DecoderException)) {
      LOG.error("Could not serve a request from {}", channel.remoteAddress(), cause);
    }
    Network.close(channel);
  }

  private void read(HttpObject message) {
    try {
      if (message.decoderResult().isFailure()) {
        refuseGarbage();
      } else if (message instanceof HttpRequest request && state == State.IDLE) {
        begin(request);
      } else if (message instanceof HttpContent content && upload != null) {
        append(upload, content);
      } else if (message instanceof LastHttpContent) {
        Network.close(channel);
      }
    } finally {
      ReferenceCountUtil.release(message);
    }
  }

  private void begin(HttpRequest request) {
    state = State.READING;
    deadline.set(admission.readTimeout());
    lastRequest |=
        !HttpUtil.isKeepAlive(request) || !request.protocolVersion().isKeepAliveDefault();
    int query = request.uri().indexOf('?');
    HttpRoute route =
        routesByPath.get(query < 0 ? request.uri() : request.uri().substring(0, query));
    if (route == null) {
      String paths = String.join(" or ", new TreeSet<>(routesByPath.keySet()));
      refuseEarly(Responses.text(HttpResponseStatus.NOT_FOUND, "send metrics to " + paths));
    } else if (!request.method().equals(HttpMethod.POST)) {
      FullHttpResponse response = Responses.text(HttpResponseStatus.METHOD_NOT_ALLOWED, "use POST");
      response.headers().set(HttpHeaderNames.ALLOW, HttpMethod.POST);
      refuseEarly(response);
    } else {
      admit(new Upload(request, route, admission), HttpUtil.is100ContinueExpected(request));
    }
  }

  private void admit(Upload next, boolean awaitsLeave) {
    upload = next;
    try {
      next.admit();
      if (awaitsLeave) {
        channel.writeAndFlush(
            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
      }
    } catch (Refusal refusal) {
      refuseEarly(next.refuse(refusal));
    }
  }

  private void append(Upload current, HttpContent content) {
    boolean last = content instanceof LastHttpContent;
    try {
      current.append(content.content());
    } catch (Refusal refusal) {
      refuseEarly(current.refuse(refusal));
      if (last) {
        Network.close(channel);
      }
      return;
    }
    if (last) {
      state = State.ANSWERING;
      deadline.set(admission.idleTimeout());
      upload = null;
      current.finish(
          SourceAddress.of(channel.remoteAddress()),
          response -> channel.eventLoop().execute(() -> answer(response)),
          channel.pipeline()::fireExceptionCaught);
    }
  }

  private void answer(FullHttpResponse response) {
    boolean closing =
        lastRequest || System.nanoTime() - openedNanos > admission.maxConnectionAge().toNanos();
    if (closing) {
      response.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    }
    // The next request waits for this write, so a sender that never reads cannot pile answers up.
    channel
        .writeAndFlush(response)
        .addListener(
            written -> {
              if (closing || lastRequest || !written.isSuccess()) {
                Network.close(channel);
              } else {
                resume();
              }
            });
  }

  private void resume() {
    state = State.IDLE;
    deadline.set(admission.idleTimeout());
    while (state != State.ANSWERING && !pipelined.isEmpty()) {
      read(pipelined.remove());
    }
    if (state != State.ANSWERING && inputEnded) {
      Network.close(channel);
    } else if (pipelined.isEmpty()) {
      channel.config().setAutoRead(true);
    }
  }

  private void refuseEarly(FullHttpResponse response) {
    state = State.DISCARDING;
    endUpload();
    response.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    channel.writeAndFlush(response);
  }

  private void refuseGarbage() {
    if (state != State.DISCARDING) {
      // The decoder's own message may quote a header, and so a credential.
      Refusal refusal =
          new Refusal(
              Refusal.Kind.MALFORMED,
              "this is not valid HTTP/1.1, or its headers are too long; gRPC has a port of its own");
      refusal.count(admission.drops());
      refuseEarly(Responses.refusal(refusal));
    }
    deadline.set(LINGER_AFTER_GARBAGE);
  }

  private void expire() {
    if (upload != null) {
      // Not 408, which OTLP senders do not retry.
      refuseEarly(
          upload.refuse(new Refusal(Refusal.Kind.UNAVAILABLE, "the body took too long to arrive")));
    }
    Network.close(channel);
  }

  private void endUpload() {
    if (upload != null) {
      upload.close();
      upload = null;
    }
  }
}
