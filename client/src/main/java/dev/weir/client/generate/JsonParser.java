package dev.weir.client.generate;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads strict JSON. The client's jar can bring no library for that. */
final class JsonParser {
  private static final int MAX_DEPTH = 256;
  private static final int END = -1;
  private static final Pattern LITERAL =
      Pattern.compile("(true|false|null|-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?)(?![\\w.])");

  private final String text;
  private final Mistakes mistakes;
  private int at;
  private int line = 1;

  private JsonParser(String text, Mistakes mistakes) {
    this.text = text;
    this.mistakes = mistakes;
  }

  static Json parse(byte[] bytes, Mistakes mistakes) throws SpecException {
    var parser = new JsonParser(decode(bytes, mistakes).replaceAll("\r\n?", "\n"), mistakes);
    Json value = parser.value(0);
    if (parser.peek() != END) {
      throw parser.unexpected("the end of the file");
    }
    return value;
  }

  /** Takes UTF-8, and the UTF-16 that Windows tools write. */
  private static String decode(byte[] bytes, Mistakes mistakes) throws SpecException {
    Charset charset = StandardCharsets.UTF_8;
    if (bytes.length >= 2 && (bytes[0] == 0 || bytes[0] == (byte) 0xFE)) {
      charset = StandardCharsets.UTF_16BE;
    } else if (bytes.length >= 2 && (bytes[1] == 0 || bytes[0] == (byte) 0xFF)) {
      charset = StandardCharsets.UTF_16LE;
    }
    var chars = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = chars.flip().toString();
    if (failed) {
      int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
      throw mistakes.fatal(line, "this is not " + charset + " text", "save the file as UTF-8");
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  private Json value(int depth) throws SpecException {
    int first = peek();
    if (depth > MAX_DEPTH) {
      throw mistakes.fatal(line, "nested over " + MAX_DEPTH + " deep", "use fewer namespaces");
    }
    return switch (first) {
      case '{' -> members(depth);
      case '[' -> items(depth);
      case '"' -> new Json.Text(line, string());
      default -> literal();
    };
  }

  private Json members(int depth) throws SpecException {
    var object = new Json.Members(line, new LinkedHashMap<>());
    at++;
    for (boolean more = !skip('}'); more; more = continues('}')) {
      if (peek() != '"') {
        throw unexpected("a key in double quotes");
      }
      int keyLine = line;
      String key = string();
      if (!skip(':')) {
        throw unexpected("a colon");
      }
      var member = new Json.Member(key, keyLine, value(depth + 1));
      Json.Member earlier = object.members().putIfAbsent(key, member);
      if (earlier != null) {
        mistakes.add(keyLine, key, "is also on line " + earlier.line(), "keep one of the two");
      }
    }
    return object;
  }

  private Json items(int depth) throws SpecException {
    var list = new Json.Items(line, new ArrayList<>());
    at++;
    for (boolean more = !skip(']'); more; more = continues(']')) {
      list.items().add(value(depth + 1));
    }
    return list;
  }

  private boolean continues(char closer) throws SpecException {
    if (skip(closer)) {
      return false;
    }
    if (!skip(',')) {
      throw unexpected("a comma or " + closer);
    }
    int commaLine = line;
    if (skip(closer)) {
      mistakes.add(commaLine, "", "JSON has no comma before " + closer, "remove the comma");
      return false;
    }
    return true;
  }

  private Json literal() throws SpecException {
    Matcher literal = LITERAL.matcher(text).region(at, text.length());
    if (!literal.lookingAt()) {
      throw unexpected("a value, with any text in double quotes,");
    }
    at = literal.end();
    return new Json.Literal(line, literal.group());
  }

  private String string() throws SpecException {
    var string = new StringBuilder();
    for (at++; at < text.length() && text.charAt(at) >= ' '; ) {
      char next = text.charAt(at++);
      if (next == '"') {
        return string.toString();
      }
      string.append(next == '\\' ? escape() : next);
    }
    throw mistakes.fatal(
        line,
        "a text is not closed, or holds a control character",
        "end it with a double quote, and write a line break as \\n and a tab as \\t");
  }

  private char escape() throws SpecException {
    int simple = at < text.length() ? "\"\\/bfnrt".indexOf(text.charAt(at)) : -1;
    if (simple >= 0) {
      at++;
      return "\"\\/\b\f\n\r\t".charAt(simple);
    }
    String code = text.substring(at, Math.min(at + 5, text.length()));
    if (!code.matches("u\\p{XDigit}{4}")) {
      throw mistakes.fatal(line, "a backslash starts no escape", "write a backslash as \\\\");
    }
    at += code.length();
    return (char) Integer.parseInt(code.substring(1), 16);
  }

  private boolean skip(char wanted) {
    boolean found = peek() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  /** Returns the next character that is not white space, and stops before it. */
  private int peek() {
    for (; at < text.length() && " \t\n".indexOf(text.charAt(at)) >= 0; at++) {
      line += text.charAt(at) == '\n' ? 1 : 0;
    }
    return at < text.length() ? text.charAt(at) : END;
  }

  private SpecException unexpected(String wanted) {
    int next = peek();
    if (next == '/' || next == '#') {
      return mistakes.fatal(line, "JSON has no comments", "remove it, or use a \"$comment\" key");
    }
    String found = "the end of the file";
    if (next > '~' || (next != END && next < ' ')) {
      found = "the character U+%04X".formatted(next);
    } else if (next != END) {
      found = Mistakes.quote(text.substring(at).lines().findFirst().orElse(""));
    }
    return mistakes.fatal(line, "found " + found, "put " + wanted + " here");
  }
}
