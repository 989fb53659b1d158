package dev.weir.router.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.auth.Keyring;
import dev.weir.router.request.Refusal;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;

/** Builds responses. */
public final class Responses {
  private static final String TEXT = "text/plain; charset=utf-8";

  private Responses() {}

  public static FullHttpResponse of(HttpResponseStatus status, String contentType, byte[] body) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, contentType)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
    return response;
  }

  public static FullHttpResponse text(HttpResponseStatus status, String line) {
    return of(status, TEXT, (line + "\n").getBytes(UTF_8));
  }

  /** A refusal in plain text. */
  public static FullHttpResponse refusal(Refusal refusal) {
    return refusal(refusal, TEXT, (refusal.explanation() + "\n").getBytes(UTF_8));
  }

  /** A refusal's status and retry signal, around the protocol's own body. */
  public static FullHttpResponse refusal(Refusal refusal, String contentType, byte[] body) {
    HttpResponseStatus status =
        switch (refusal.kind()) {
          case MALFORMED, INVALID_TENANT -> HttpResponseStatus.BAD_REQUEST;
          case UNAUTHENTICATED -> HttpResponseStatus.UNAUTHORIZED;
          case FORBIDDEN -> HttpResponseStatus.FORBIDDEN;
          case UNSUPPORTED -> HttpResponseStatus.UNSUPPORTED_MEDIA_TYPE;
          case TOO_LARGE -> HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE;
          // Never 429, which Prometheus by default does not retry.
          case BUSY, UNAVAILABLE -> HttpResponseStatus.SERVICE_UNAVAILABLE;
        };
    FullHttpResponse response = of(status, contentType, body);
    if (refusal.kind().isRetryable()) {
      response.headers().set(HttpHeaderNames.RETRY_AFTER, Refusal.RETRY_AFTER.toSeconds());
    } else if (refusal.kind() == Refusal.Kind.UNAUTHENTICATED) {
      response.headers().add(HttpHeaderNames.WWW_AUTHENTICATE, Keyring.CHALLENGES);
    }
    return response;
  }
}
