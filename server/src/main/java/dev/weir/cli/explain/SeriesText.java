package dev.weir.cli.explain;

import dev.weir.common.labels.Labels;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A series as PromQL and the exposition format write it: {@code name{a="b"}}. */
public record SeriesText(String name, Map<String, String> labels) {
  private static final String EXAMPLE = "write it like http_requests_total{service=\"cart\"}";
  private static final Pattern NAME = Pattern.compile("\\s*([^\\s{}\"',=]*)\\s*");
  // A shell eats quotes so easily that a value may go without.
  private static final Pattern LABEL =
      Pattern.compile(
          "\\s*([^\\s{}\"',=!~]+)\\s*=(?!~)\\s*"
              + "(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|'((?:[^'\\\\]++|\\\\.)*+)'|([^\\s{}\"',]*))\\s*(?:,|(?=}))");
  private static final Pattern END = Pattern.compile("\\s*}");
  // A line pasted from a scrape has a value, and perhaps a time, after the series.
  private static final Pattern TRAILER = Pattern.compile("(?:\\s*[-+\\d.][\\w.+-]*){0,2}+\\s*");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");

  /** Throws {@link IllegalArgumentException} with a message for the user. */
  public static SeriesText parse(String text) {
    Matcher start = NAME.matcher(text);
    int at = start.lookingAt() ? start.end() : 0;
    Map<String, String> labels = new LinkedHashMap<>();
    if (at < text.length() && text.charAt(at) == '{') {
      at = parseLabels(text, at + 1, labels);
    }
    if (!TRAILER.matcher(text.substring(at)).matches()) {
      throw unreadable(at);
    }
    String inBraces = labels.remove(Labels.NAME);
    String name = inBraces != null && start.group(1).isEmpty() ? inBraces : start.group(1);
    if (name.isEmpty()) {
      throw new IllegalArgumentException("the series has no name; " + EXAMPLE);
    }
    return new SeriesText(name, labels);
  }

  /** Returns where the closing brace ends. */
  private static int parseLabels(String text, int from, Map<String, String> labels) {
    Matcher label = LABEL.matcher(text);
    Matcher end = END.matcher(text);
    for (int at = from; !end.region(at, text.length()).lookingAt(); at = label.end()) {
      if (!label.region(at, text.length()).lookingAt()) {
        throw unreadable(at);
      }
      if (labels.put(label.group(1), valueOf(label)) != null) {
        throw new IllegalArgumentException("the series has the label " + label.group(1) + " twice");
      }
    }
    return end.end();
  }

  private static String valueOf(Matcher label) {
    String quoted = label.group(2) != null ? label.group(2) : label.group(3);
    return quoted == null
        ? label.group(4)
        : ESCAPE.matcher(quoted).replaceAll(escape -> unescape(escape.group(1)));
  }

  private static String unescape(String letter) {
    return switch (letter) {
      case "n" -> "\n";
      case "t" -> "\t";
      default -> Matcher.quoteReplacement(letter);
    };
  }

  private static IllegalArgumentException unreadable(int at) {
    return new IllegalArgumentException(
        "the series cannot be read from character " + (at + 1) + " on; " + EXAMPLE);
  }
}
