package dev.weir.router.otlpjson;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.rpc.Status;

/** OTLP's responses in JSON. */
public final class JsonReplies {
  private JsonReplies() {}

  public static byte[] success(long rejectedPoints, String explanation) {
    if (rejectedPoints == 0) {
      return "{}".getBytes(UTF_8);
    }
    return "{\"partialSuccess\":{\"rejectedDataPoints\":\"%s\",\"errorMessage\":\"%s\"}}"
        .formatted(rejectedPoints, escaped(explanation))
        .getBytes(UTF_8);
  }

  public static byte[] status(Status status) {
    return "{\"code\":%s,\"message\":\"%s\"}"
        .formatted(status.getCode(), escaped(status.getMessage()))
        .getBytes(UTF_8);
  }

  private static String escaped(String text) {
    return new String(JsonStringEncoder.getInstance().quoteAsString(text));
  }
}
