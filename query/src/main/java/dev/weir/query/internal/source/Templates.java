package dev.weir.query.internal.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads legends and alerts' templates for the labels that they print and the queries they run. */
final class Templates {
  private static final Pattern WORD = Pattern.compile("[A-Za-z_:][\\w:]*+");
  private static final Pattern IN_LEGEND =
      Pattern.compile("\\{\\{\\s*+([^{}\\s]++)\\s*+}}|\\$\\{__field\\.labels\\.(\\w++)");
  private static final Pattern IN_ALERT =
      Pattern.compile("(?:\\$labels|\\.Labels)(?:\\.(\\w++)|\\s++\"([^\"]++)\")");
  private static final Pattern ACTION = Pattern.compile("\\{\\{(.{0,10000}?)}}", Pattern.DOTALL);
  private static final Pattern RUNS_QUERY = Pattern.compile("(?:^|[\\s(|])query(?:$|[\\s(|)])");
  private static final Pattern LITERAL = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|`[^`]*+`");

  private Templates() {}

  static Set<String> words(String text) {
    return WORD.matcher(text).results().map(word -> word.group()).collect(Collectors.toSet());
  }

  static Set<String> legendLabels(String legend) {
    return labels(IN_LEGEND, legend);
  }

  static Set<String> alertLabels(List<Node> templates) {
    Set<String> labels = new TreeSet<>();
    templates.forEach(template -> labels.addAll(labels(IN_ALERT, template.text())));
    return labels;
  }

  /** What the template gives to {@code query}, with a variable for each verb of a format. */
  static List<String> queries(String template) {
    List<String> queries = new ArrayList<>();
    for (var action = ACTION.matcher(template); action.find(); ) {
      var literal = LITERAL.matcher(action.group(1));
      if (RUNS_QUERY.matcher(literal.replaceAll("")).find() && literal.reset().find()) {
        String body = literal.group().substring(1, literal.group().length() - 1);
        String text =
            literal.group().startsWith("`") ? body : body.replaceAll("\\\\([\\\\\"])", "$1");
        queries.add(text.replace("%q", "\"%s\"").replaceAll("%[sdv]", "\\${argument}"));
      }
    }
    return queries;
  }

  private static Set<String> labels(Pattern pattern, String text) {
    return pattern
        .matcher(text)
        .results()
        .map(found -> found.group(1) != null ? found.group(1) : found.group(2))
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
