package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.net.URI;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes a store's words fit for a log. Proxies' error pages are known to quote the request. */
final class Redaction {
  private static final int MAX_CHARS = 400;
  // Anything shorter guards nothing, and would blank out parts of ordinary words.
  private static final int MIN_SECRET_CHARS = 4;
  private static final CharMatcher BREAKS =
      CharMatcher.javaIsoControl().or(CharMatcher.whitespace());

  private Redaction() {}

  static String clean(String text, URI url, Map<String, String> headers) {
    String cleaned = text;
    for (String secret : secrets(url, headers)) {
      cleaned = cleaned.replace(secret, "<secret>");
    }
    return Ascii.truncate(BREAKS.trimAndCollapseFrom(cleaned, ' '), MAX_CHARS, "...");
  }

  private static List<String> secrets(URI url, Map<String, String> headers) {
    List<String> secrets = new ArrayList<>();
    addQueryValues(url.getRawQuery(), secrets);
    addQueryValues(url.getQuery(), secrets);
    headers.forEach(
        (name, value) -> {
          String afterScheme = value.substring(value.indexOf(' ') + 1);
          secrets.add(afterScheme);
          if (value.startsWith("Basic ")) {
            password(afterScheme).ifPresent(secrets::add);
          }
        });
    secrets.removeIf(secret -> secret.length() < MIN_SECRET_CHARS);
    secrets.sort(Comparator.comparingInt(String::length).reversed());
    return secrets;
  }

  private static void addQueryValues(@Nullable String query, List<String> secrets) {
    if (query != null) {
      for (String pair : Splitter.on('&').split(query)) {
        secrets.add(pair.substring(pair.indexOf('=') + 1));
      }
    }
  }

  private static Optional<String> password(String base64) {
    try {
      String pair = new String(Base64.getDecoder().decode(base64), UTF_8);
      return Optional.of(pair.substring(pair.indexOf(':') + 1));
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }
}
