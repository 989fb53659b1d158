package dev.weir.router.remotewrite;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.weir.router.request.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The message that a request holds. */
public enum Version {
  V1("1.0", "prometheus.WriteRequest"),
  V2("2.0", "io.prometheus.write.v2.Request");

  private static final String MEDIA_TYPE = "application/x-protobuf";
  private static final Splitter PARTS = Splitter.on(';').trimResults();
  private static final Splitter PARAMETER =
      Splitter.on('=').limit(2).trimResults(CharMatcher.anyOf(" \t\""));

  final String number;
  private final String message;

  Version(String number, String message) {
    this.number = number;
    this.message = message;
  }

  /** Only the Content-Type decides. Senders older than the specification give none. */
  static Version of(@Nullable String contentType) throws Refusal {
    if (contentType == null || contentType.isEmpty() || contentType.equals(MEDIA_TYPE)) {
      return V1;
    }
    List<String> parts = PARTS.splitToList(contentType);
    String named = V1.message;
    for (String part : parts) {
      List<String> parameter = PARAMETER.splitToList(part);
      if (parameter.size() == 2 && Ascii.equalsIgnoreCase(parameter.get(0), "proto")) {
        named = parameter.get(1);
      }
    }
    for (Version version : values()) {
      if (Ascii.equalsIgnoreCase(parts.get(0), MEDIA_TYPE) && version.message.equals(named)) {
        return version;
      }
    }
    throw new Refusal(
        Refusal.Kind.UNSUPPORTED,
        "Content-Type must be " + V1.contentType() + " or " + V2.contentType());
  }

  String contentType() {
    return MEDIA_TYPE + ";proto=" + message;
  }
}
