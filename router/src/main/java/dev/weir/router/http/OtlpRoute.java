package dev.weir.router.http;

import com.google.common.base.Ascii;
import dev.weir.router.otlpjson.JsonReplies;
import dev.weir.router.otlpjson.JsonTranscoder;
import dev.weir.router.request.Body;
import dev.weir.router.request.BodyPool;
import dev.weir.router.request.OtlpReplies;
import dev.weir.router.request.Receiver;
import dev.weir.router.request.Refusal;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.function.Consumer;

/** OTLP over HTTP, answered in the request's own encoding. */
public final class OtlpRoute implements HttpRoute {
  public static final String PATH = "/v1/metrics";

  private static final String PROTOBUF = "application/x-protobuf";
  private static final String JSON = "application/json";

  private final Receiver receiver;
  private final BodyPool bodies;

  public OtlpRoute(Receiver receiver, BodyPool bodies) {
    this.receiver = receiver;
    this.bodies = bodies;
  }

  @Override
  public void check(HttpHeaders headers) throws Refusal {
    if (!isJson(headers) && !isProtobuf(headers)) {
      throw new Refusal(
          Refusal.Kind.UNSUPPORTED, "Content-Type must be " + PROTOBUF + " or " + JSON);
    }
  }

  @Override
  public void post(
      HttpHeaders headers, String tenant, Body body, Consumer<FullHttpResponse> respond)
      throws Refusal {
    Receiver.Answer answer =
        new Receiver.Answer() {
          @Override
          public void accepted(long rejectedPoints, String explanation) {
            respond.accept(success(headers, rejectedPoints, explanation));
          }

          @Override
          public void refused(Refusal refusal) {
            respond.accept(refuse(headers, refusal));
          }
        };
    if (!isJson(headers)) {
      receiver.receive(tenant, body, answer);
      return;
    }
    try (Body protobuf = bodies.newBody()) {
      JsonTranscoder.transcode(body, protobuf);
      protobuf.source(body.source());
      receiver.receive(tenant, protobuf, answer);
    }
  }

  @Override
  public FullHttpResponse refuse(HttpHeaders headers, Refusal refusal) {
    if (isJson(headers)) {
      return Responses.refusal(refusal, JSON, JsonReplies.status(OtlpReplies.status(refusal)));
    }
    return isProtobuf(headers)
        ? Responses.refusal(refusal, PROTOBUF, OtlpReplies.status(refusal).toByteArray())
        : Responses.refusal(refusal);
  }

  private static FullHttpResponse success(HttpHeaders headers, long rejected, String explanation) {
    return isJson(headers)
        ? Responses.of(HttpResponseStatus.OK, JSON, JsonReplies.success(rejected, explanation))
        : Responses.of(HttpResponseStatus.OK, PROTOBUF, OtlpReplies.success(rejected, explanation));
  }

  private static boolean isJson(HttpHeaders headers) {
    return mediaType(headers).equals(JSON);
  }

  private static boolean isProtobuf(HttpHeaders headers) {
    String type = mediaType(headers);
    return type.equals(PROTOBUF) || type.equals("application/protobuf");
  }

  private static String mediaType(HttpHeaders headers) {
    String type = headers.get(HttpHeaderNames.CONTENT_TYPE, "");
    int parameters = type.indexOf(';');
    return Ascii.toLowerCase((parameters < 0 ? type : type.substring(0, parameters)).strip());
  }
}
