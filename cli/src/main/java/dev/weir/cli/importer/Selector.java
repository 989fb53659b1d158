package dev.weir.cli.importer;

import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Glob;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Rewrites a PromQL series selector as a match. In PromQL a missing label is an empty one. */
final class Selector {
  private static final String QUOTED =
      "\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'|`[^`]*`";
  // In MetricsQL a backslash lets any character into a name.
  private static final String BARE = "(?:[\\w:.]|\\\\.)";
  private static final Pattern SHAPE =
      Pattern.compile("(?s)\\s*(" + BARE + "*+)\\s*(?:\\{(.*)})?\\s*");
  // A quoted text by itself is the metric's name.
  private static final Pattern FILTER =
      Pattern.compile(
          "\\G\\s*(?:(%s++|%s)\\s*(=~|!~|!=|=)\\s*)?(%s)\\s*(,|or\\b|$)\\s*"
              .formatted(BARE, QUOTED, QUOTED));

  /** What one label must be, or must not. */
  record Filter(String label, boolean negated, boolean regex, String value) {}

  private Selector() {}

  /** Returns a match for each side of an {@code or}. */
  static List<String> toMatches(String selector, Spellings spellings) {
    return parse(selector, spellings).stream()
        .map(
            filters ->
                filters.stream()
                    .map(Selector::toGlob)
                    .filter(glob -> !glob.isEmpty())
                    .collect(Collectors.joining(" ")))
        .map(match -> match.isEmpty() ? "__name__:*" : match)
        .toList();
  }

  /** Returns the filters on each side of an {@code or}. */
  static List<List<Filter>> parse(String selector, Spellings spellings) {
    Matcher shape = SHAPE.matcher(selector);
    if (!shape.matches()) {
      throw unreadable(selector);
    }
    List<Filter> name =
        shape.group(1).isEmpty()
            ? List.of()
            : List.of(filter(Labels.NAME, "=", name(shape.group(1)), spellings));
    String inside = shape.group(2) == null ? "" : shape.group(2).strip();
    List<List<Filter>> sides = new ArrayList<>(List.of(new ArrayList<>(name)));
    int end = 0;
    for (Matcher found = FILTER.matcher(inside); found.find(); end = found.end()) {
      boolean named = found.group(1) != null;
      sides
          .get(sides.size() - 1)
          .add(
              filter(
                  named ? name(found.group(1)) : Labels.NAME,
                  named ? found.group(2) : "=",
                  unquote(found.group(3)),
                  spellings));
      if (found.group(4).equals("or")) {
        sides.add(new ArrayList<>(name));
      }
    }
    if (end < inside.length()) {
      throw unreadable(selector);
    }
    return sides;
  }

  private static Filter filter(String label, String operator, String value, Spellings spellings) {
    boolean regex = operator.endsWith("~");
    String spelled = value;
    if (label.equals(Labels.NAME)) {
      spelled = regex ? spellings.regex(value) : spellings.metric(value);
    }
    return new Filter(spellings.label(label), operator.startsWith("!"), regex, spelled);
  }

  private static String toGlob(Filter filter) {
    String glob =
        filter.regex() ? RegexToGlob.convert(filter.value()) : Glob.escape(filter.value());
    boolean negated = filter.negated();
    if (glob.isEmpty()) {
      return (negated ? "" : "!") + filter.label() + ":*";
    }
    if (glob.equals("*") && !negated) {
      return "";
    }
    if (Glob.parse(glob).matches("")) {
      return (negated ? "" : "!") + filter.label() + ":!" + glob;
    }
    return (negated ? "!" : "") + filter.label() + ":" + glob;
  }

  private static String name(String written) {
    return written.matches(QUOTED) ? unquote(written) : written.replaceAll("\\\\(.)", "$1");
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
