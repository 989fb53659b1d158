package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Set;

/** The parts of an HTTP request that a user may configure. Their text never shows in an error. */
final class HttpValues {
  static final Scalar<URI> URL = Scalars.text(HttpValues::url).secret();
  static final Scalar<String> HEADER_NAME = Scalars.text(HttpValues::headerName);
  static final Scalar<Secret> HEADER_VALUE = Scalars.TEXT.secret().map(HttpValues::headerValue);

  private static final String EXAMPLE = "write it as in http://mimir:8080/api/v1/push";
  private static final Set<String> RESERVED_HEADERS =
      Set.of(
          "connection",
          "content-encoding",
          "content-length",
          "content-type",
          "expect",
          "host",
          "retry-attempt",
          "transfer-encoding",
          "upgrade",
          "x-prometheus-remote-write-version");

  private HttpValues() {}

  static URI withoutCredentials(URI url) {
    String userInfo = url.getRawUserInfo();
    return userInfo == null ? url : URI.create(url.toString().replace("//" + userInfo + "@", "//"));
  }

  private static URI url(String text) {
    URI url;
    try {
      url = new URI(text.strip());
    } catch (URISyntaxException e) {
      throw new InvalidValueException("is not a URL (" + e.getReason() + ")", EXAMPLE);
    }
    if (!"http".equals(url.getScheme()) && !"https".equals(url.getScheme())) {
      throw new InvalidValueException("does not start with http:// or https://", EXAMPLE);
    }
    if (url.getHost() == null) {
      throw new InvalidValueException(
          "has no valid host and port",
          "use letters, digits, dots and dashes in the host, and percent-encode any password");
    }
    if (url.getPort() == 0 || url.getPort() > 65_535) {
      throw new InvalidValueException("has a port out of range", "use a port from 1 to 65535");
    }
    return url;
  }

  private static String headerName(String name) {
    if (!name.matches("[\\w!#$%&'*+.^`|~-]+")) {
      throw new InvalidValueException("is not a header name", "use letters, digits and dashes");
    }
    if (RESERVED_HEADERS.contains(name.toLowerCase(Locale.ROOT))) {
      throw new InvalidValueException("is a header that Weir sets itself", "remove it");
    }
    return name;
  }

  private static Secret headerValue(String text) {
    // Stripped because a token read from a file into a variable often ends in a newline.
    String value = text.strip();
    if (!value.matches("[\\t -~]*")) {
      throw new InvalidValueException(
          "has a character that no header can hold", "use one line of ASCII");
    }
    return new Secret(value);
  }
}
