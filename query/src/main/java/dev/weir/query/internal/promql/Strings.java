package dev.weir.query.internal.promql;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** PromQL's string literals, which have Go's escapes. */
final class Strings {
  private static final String ESCAPES = "abfnrtv\\";
  private static final String ESCAPED = "\007\b\f\n\r\t\013\\";

  private Strings() {}

  static String quote(String text) {
    StringBuilder out = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int escape = ESCAPED.indexOf(c);
      if (escape >= 0) {
        out.append('\\').append(ESCAPES.charAt(escape));
      } else if (c == '"') {
        out.append("\\\"");
      } else if (Character.isISOControl(c) || c == 0xFFFD) {
        out.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c);
      }
    }
    return out.append('"').toString();
  }

  /** The value of a literal with its quotes, or null if an escape is wrong. */
  static @Nullable String unquote(String literal) {
    char quote = literal.charAt(0);
    String body = literal.substring(1, literal.length() - 1);
    if (quote == '`' || body.indexOf('\\') < 0) {
      return body;
    }
    // Octal and \x escapes give bytes, several of which may make one character.
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int at = 0;
    for (int slash; (slash = body.indexOf('\\', at)) >= 0; ) {
      bytes.writeBytes(body.substring(at, slash).getBytes(StandardCharsets.UTF_8));
      at = unescape(body, slash + 1, quote, bytes);
      if (at < 0) {
        return null;
      }
    }
    bytes.writeBytes(body.substring(at).getBytes(StandardCharsets.UTF_8));
    return bytes.toString(StandardCharsets.UTF_8);
  }

  /** Returns where the escape ends, or -1. */
  private static int unescape(String body, int at, char quote, ByteArrayOutputStream bytes) {
    char kind = body.charAt(at);
    if (kind == quote || ESCAPES.indexOf(kind) >= 0) {
      bytes.write(kind == quote ? quote : ESCAPED.charAt(ESCAPES.indexOf(kind)));
      return at + 1;
    }
    boolean unicode = kind == 'u' || kind == 'U';
    int radix = unicode || kind == 'x' ? 16 : 8;
    int end = at + (kind == 'U' ? 9 : kind == 'u' ? 5 : 3);
    long value = 0;
    for (int i = radix == 8 ? at : at + 1; i < end; i++) {
      int digit =
          i < body.length() && body.charAt(i) < 128 ? Character.digit(body.charAt(i), radix) : -1;
      if (digit < 0) {
        return -1;
      }
      value = value * radix + digit;
    }
    if (value > (unicode ? Character.MAX_CODE_POINT : 255) || (value >= 0xD800 && value < 0xE000)) {
      return -1;
    }
    if (unicode) {
      bytes.writeBytes(Character.toString((int) value).getBytes(StandardCharsets.UTF_8));
    } else {
      bytes.write((int) value);
    }
    return end;
  }
}
