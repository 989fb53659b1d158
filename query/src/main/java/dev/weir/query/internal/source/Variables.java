package dev.weir.query.internal.source;

import dev.weir.query.internal.promql.PromQl;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a dashboard's variables can be, and the PromQL that a query with them can therefore become.
 *
 * @param choices the values of the variables that list theirs
 * @param numbers the other variables that stand for a number now
 * @param filterLabels the labels of ad hoc filters and groupings, which every selector needs
 * @param panelStepMillis the panel's least interval, or 0
 * @param queryStepMillis the query's least step, which takes the scrape interval's place; or 0
 */
public record Variables(
    Map<String, List<String>> choices,
    Set<String> numbers,
    Set<String> filterLabels,
    long panelStepMillis,
    long queryStepMillis) {
  /** For a query in which a dollar is just text. */
  public static final Variables NONE = new Variables(Map.of(), Set.of(), Set.of(), -1, -1);

  /** For a query whose variables are not defined anywhere in sight. */
  public static final Variables UNDEFINED = new Variables(Map.of(), Set.of(), Set.of(), 0, 0);

  /** Takes the place of a variable that may be anything, in a name or a value. */
  public static final String ANYTHING = "__any_variable__";

  private static final int MAX_EXPANSIONS = 64;
  private static final long SHORTEST_DASHBOARD_SECONDS = 300;
  private static final Pattern PART =
      Pattern.compile(
          "\\$(\\w++)|\\$\\{(\\w++)[^}]{0,100}}|\\[\\[(\\w++)(?::\\w++)?]]|\\\\.|[\"'`\\[\\]{}#\\n]");
  private static final Pattern ENDS_IN_OFFSET = Pattern.compile("(?i)\\boffset\\s*-?$");
  private static final Pattern ENDS_IN_NAME = Pattern.compile("[A-Za-z_:]\\d*+$");

  Variables withSteps(long panelMillis, long queryMillis) {
    return new Variables(choices, numbers, filterLabels, panelMillis, queryMillis);
  }

  /** The least that Grafana makes of {@code $__rate_interval}. */
  public long rateIntervalMillis(long scrapeMillis) {
    long scrape = queryStepMillis > 0 ? queryStepMillis : scrapeMillis;
    return Math.max(4 * scrape, intervalMillis(scrapeMillis) + scrape);
  }

  private long intervalMillis(long scrapeMillis) {
    return queryStepMillis > 0
        ? queryStepMillis
        : panelStepMillis > 0 ? panelStepMillis : scrapeMillis;
  }

  /**
   * One text for each combination of choices. Durations are the least that they can be, or {@code
   * step()} where that is not known.
   */
  public List<String> expand(String query, long scrapeMillis) {
    if (panelStepMillis < 0) {
      return List.of(query);
    }
    List<Map<String, String>> combinations = List.of(Map.of());
    for (String name : new TreeSet<>(choices.keySet())) {
      List<String> values = choices.getOrDefault(name, List.of());
      if (query.contains(name) && combinations.size() * values.size() <= MAX_EXPANSIONS) {
        combinations =
            combinations.stream()
                .flatMap(known -> values.stream().map(value -> with(known, name, value)))
                .toList();
      }
    }
    return combinations.stream()
        .map(values -> substitute(query, values, scrapeMillis))
        .distinct()
        .toList();
  }

  private static Map<String, String> with(Map<String, String> known, String name, String value) {
    Map<String, String> more = new HashMap<>(known);
    more.put(name, value);
    return more;
  }

  private String substitute(String query, Map<String, String> values, long scrapeMillis) {
    StringBuilder out = new StringBuilder();
    // What ends the string or comment that the text is in, and the bracket that is open.
    String closing = "";
    String bracket = "";
    int copied = 0;
    for (var part = PART.matcher(query); part.find(); copied = part.end()) {
      out.append(query, copied, part.start());
      String name =
          part.group(1) != null
              ? part.group(1)
              : part.group(2) != null ? part.group(2) : part.group(3);
      String text = part.group();
      if (name != null && !closing.isEmpty()) {
        text = Character.isDigit(name.charAt(0)) ? text : ANYTHING;
      } else if (name != null) {
        text = values.containsKey(name) ? values.get(name) : builtIn(name, scrapeMillis);
        text =
            text != null ? text : unknown(bracket, out, query, part.end(), numbers.contains(name));
      } else if (!closing.isEmpty()) {
        closing =
            text.endsWith(closing) && (text.length() == 1 || closing.equals("`")) ? "" : closing;
      } else if ("\"'`#".contains(text)) {
        closing = text.equals("#") ? "\n" : text;
      } else if ("[]{}".contains(text)) {
        bracket = text;
      }
      out.append(text);
    }
    return out.append(query, copied, query.length()).toString();
  }

  private @Nullable String builtIn(String name, long scrapeMillis) {
    return switch (name) {
      case "__rate_interval" -> PromQl.duration(rateIntervalMillis(scrapeMillis));
      case "__rate_interval_ms" -> Long.toString(rateIntervalMillis(scrapeMillis));
      case "__interval" -> PromQl.duration(intervalMillis(scrapeMillis));
      case "__interval_ms" -> Long.toString(intervalMillis(scrapeMillis));
      case "__range" -> SHORTEST_DASHBOARD_SECONDS + "s";
      case "__range_s" -> Long.toString(SHORTEST_DASHBOARD_SECONDS);
      case "__range_ms" -> Long.toString(SHORTEST_DASHBOARD_SECONDS * 1000);
      case "__from", "__to" -> "1";
      default -> null;
    };
  }

  private static String unknown(
      String bracket, StringBuilder before, String query, int end, boolean number) {
    String tail = before.substring(Math.max(0, before.length() - 40));
    if (bracket.equals("[")) {
      return "step()";
    } else if (ENDS_IN_OFFSET.matcher(tail).find()) {
      return end < query.length() && Character.isLetter(query.charAt(end)) ? "1" : "1s";
    } else if (!bracket.equals("{")) {
      return number && !ENDS_IN_NAME.matcher(tail).find() ? "1" : ANYTHING;
    }
    int next = end;
    while (next < query.length() && Character.isWhitespace(query.charAt(next))) {
      next++;
    }
    boolean wholeMatcher = query.startsWith(",", next) || query.startsWith("}", next);
    return wholeMatcher ? ANYTHING + "=\"" + ANYTHING + '"' : ANYTHING;
  }
}
