package dev.weir.cli.importer;

import dev.weir.common.rules.Glob;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites a PromQL series selector as a match. In PromQL a missing label is an empty one. */
final class Selector {
  private static final Pattern SHAPE = Pattern.compile("(?s)\\s*([\\w:.]*)\\s*(?:\\{(.*)})?\\s*");
  private static final Pattern FILTER =
      Pattern.compile(
          "\\G\\s*([\\w.]+)\\s*(=~|!~|!=|=)\\s*(\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'|`[^`]*`)"
              + "\\s*(,|or\\b|$)\\s*");

  private Selector() {}

  /** Returns a match for each side of an {@code or}. */
  static List<String> toMatches(String selector) {
    Matcher shape = SHAPE.matcher(selector);
    if (!shape.matches()) {
      throw unreadable(selector);
    }
    String name = shape.group(1).isEmpty() ? "" : "__name__:" + shape.group(1);
    String inside = shape.group(2) == null ? "" : shape.group(2).strip();
    List<String> matches = new ArrayList<>();
    String match = name;
    int end = 0;
    for (Matcher filter = FILTER.matcher(inside); filter.find(); end = filter.end()) {
      match =
          (match + " " + filter(filter.group(1), filter.group(2), unquote(filter.group(3))))
              .strip();
      if (filter.group(4).equals("or")) {
        matches.add(match);
        match = name;
      }
    }
    if (end < inside.length()) {
      throw unreadable(selector);
    }
    matches.add(match);
    return matches.stream().map(each -> each.isEmpty() ? "__name__:*" : each).toList();
  }

  private static String filter(String label, String operator, String value) {
    String glob = operator.endsWith("~") ? RegexToGlob.convert(value) : Glob.escape(value);
    boolean negated = operator.startsWith("!");
    if (glob.isEmpty()) {
      return (negated ? "" : "!") + label + ":*";
    }
    if (glob.equals("*") && !negated) {
      return "";
    }
    if (Glob.parse(glob).matches("")) {
      return (negated ? "" : "!") + label + ":!" + glob;
    }
    return (negated ? "!" : "") + label + ":" + glob;
  }

  /** As in MetricsQL, a backslash before a character that needs none stays, for the regex. */
  private static String unquote(String quoted) {
    String text = quoted.substring(1, quoted.length() - 1);
    return quoted.startsWith("`") ? text : text.replaceAll("\\\\([\\\\\"'])", "$1");
  }

  private static UnsupportedException unreadable(String selector) {
    return new UnsupportedException("the selector " + selector + " is not plain PromQL");
  }
}
