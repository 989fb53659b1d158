package dev.weir.common.rules;

import dev.weir.common.labels.Labels;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.mistake.Spelling;
import java.util.ArrayList;
import java.util.List;

/** Parses a match, and catches the slips that would otherwise make it silently match nothing. */
final class MatchParser {
  private static final String EXAMPLE =
      "write filters as in \"__name__:http_* service:{cart,pay}\"";

  private MatchParser() {}

  static Match parse(String text) {
    List<String> terms = terms(text);
    if (terms.isEmpty()) {
      throw new InvalidValueException(
          "has no filter", EXAMPLE + "; \"__name__:*\" matches everything");
    }
    List<Filter> filters = new ArrayList<>();
    long kinds = Kinds.ALL;
    for (String term : terms) {
      Filter filter = filter(term);
      if (Kinds.FILTERS.contains(filter.label())) {
        kinds &= Kinds.matching(filter);
      } else {
        checkLabel(filter);
        filters.add(filter);
      }
    }
    if (kinds == 0) {
      throw new InvalidValueException(
          "has filters on type, source or temporality that no series can fit",
          "remove one of them");
    }
    return new Match(text.strip(), filters, kinds);
  }

  /** Splits at white space that is not escaped, quoted or in braces, and takes the quotes off. */
  static List<String> terms(String text) {
    List<String> terms = new ArrayList<>();
    StringBuilder term = new StringBuilder();
    boolean quoted = false;
    int braces = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\\' && i + 1 < text.length()) {
        term.append(c).append(text.charAt(++i));
      } else if (c == '"') {
        quoted = !quoted;
      } else if (Character.isWhitespace(c) && !quoted && braces <= 0) {
        terms.add(term.toString());
        term.setLength(0);
      } else {
        braces += c == '{' ? 1 : c == '}' ? -1 : 0;
        term.append(c == ',' && quoted && braces <= 0 ? "\\," : c);
      }
    }
    if (quoted) {
      throw new InvalidValueException(
          "has a quote that is never closed", "close it, or write \\\"");
    }
    terms.add(term.toString());
    terms.removeIf(String::isEmpty);
    return terms;
  }

  private static Filter filter(String term) {
    int colon = term.indexOf(':');
    if (term.matches("[^:]*=.*")) {
      throw new InvalidValueException("is in PromQL's syntax", EXAMPLE);
    }
    if (colon <= 0) {
      throw new InvalidValueException(
          "has a filter that names no label",
          "write label:pattern, as in " + Labels.NAME + ":" + term);
    }
    String pattern = term.substring(colon + 1);
    if (pattern.isEmpty()) {
      throw new InvalidValueException(
          "has nothing after \"" + term + "\"",
          "put the pattern right after the colon, with no space");
    }
    if (withoutGroups(pattern).contains(",")) {
      throw new InvalidValueException(
          "has a comma outside braces",
          "separate filters by spaces, write choices as {a,b}, or write \\, for the comma itself");
    }
    boolean inverted = term.startsWith("!");
    return new Filter(term.substring(inverted ? 1 : 0, colon), Glob.parse(pattern), inverted);
  }

  private static String withoutGroups(String pattern) {
    return pattern
        .replaceAll("\\\\.", "")
        .replaceAll("\\[[^]]*]", "")
        .replaceAll("(?s)\\{.*(}|$)", "");
  }

  private static void checkLabel(Filter filter) {
    String label = filter.label();
    if (!Names.isLabel(label)) {
      throw new InvalidValueException(
          "filters on \"" + label + "\", which is no label name", Names.labelFix(label));
    }
    if (label.equals(Labels.NAME)) {
      checkMetricName(filter.glob());
    } else if (label.matches("__.*_") && !label.matches("__g\\d+__")) {
      List<String> known = new ArrayList<>(Kinds.FILTERS);
      known.add(Labels.NAME);
      throw new InvalidValueException(
          "has the unknown filter " + label, Spelling.suggest(label, known));
    }
  }

  private static void checkMetricName(Glob glob) {
    for (Wildcard alternative : glob.alternatives()) {
      if (!alternative.pieces().stream().allMatch(piece -> piece.chars().matches("[\\w:]*"))) {
        throw new InvalidValueException(
            "has a name pattern that fits no metric name",
            "rules see names as the store will, so write http_server_* for http.server.*;"
                + " patterns are globs, not regular expressions");
      }
    }
  }
}
