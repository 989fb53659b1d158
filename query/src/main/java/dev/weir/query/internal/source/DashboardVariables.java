package dev.weir.query.internal.source;

import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Reads the variables of a dashboard in either schema. */
final class DashboardVariables {
  private static final Set<String> LISTING = Set.of("constant", "custom", "interval");

  private final List<Node> variables;
  private final Map<String, String> dataSourceTypes = new HashMap<>();
  private final Variables values;

  DashboardVariables(Node dashboard) {
    variables =
        Stream.concat(
                dashboard.get("templating", "list").items().stream(),
                dashboard.get("variables").items().stream())
            .toList();
    Map<String, List<String>> choices = new HashMap<>();
    Set<String> numbers = new HashSet<>();
    Set<String> filterLabels = new TreeSet<>();
    dashboard
        .get("__inputs")
        .items()
        .forEach(
            input -> dataSourceTypes.put(input.get("name").text(), input.get("pluginId").text()));
    for (Node variable : variables) {
      Node body = body(variable);
      String name = body.get("name").text();
      String type = type(variable);
      if (type.equals("datasource")) {
        dataSourceTypes.put(name, body.get("pluginId").or(body.get("query")).text());
      } else if (type.equals("adhoc")) {
        Stream.of("filters", "baseFilters")
            .flatMap(key -> body.get(key).items().stream())
            .forEach(filter -> filterLabels.add(filter.get("key").text()));
      } else if (type.equals("groupby")) {
        Stream.of("current", "defaultValue")
            .map(key -> body.get(key, "value"))
            .flatMap(value -> Stream.concat(Stream.of(value), value.items().stream()))
            .map(Node::text)
            .filter(label -> !label.isEmpty())
            .forEach(filterLabels::add);
      } else if (LISTING.contains(type) && !choices(body, type).isEmpty()) {
        choices.put(name, choices(body, type));
      } else if (Doubles.tryParse(body.get("current", "value").or(body.get("query")).text())
          != null) {
        numbers.add(name);
      }
    }
    values = new Variables(choices, numbers, filterLabels, 0, 0);
  }

  Variables values() {
    return values;
  }

  /** The variables whose values come from a data source. */
  List<Node> queried() {
    return variables.stream()
        .filter(variable -> type(variable).equals("query"))
        .map(DashboardVariables::body)
        .toList();
  }

  /** The plugin behind a panel's or a query's data source; empty if that cannot be told. */
  String pluginOf(Node dataSource) {
    String reference = dataSource.or(dataSource.get("uid")).or(dataSource.get("name")).text();
    String ofVariable =
        reference.startsWith("$")
            ? dataSourceTypes.getOrDefault(reference.replaceAll("[${}]", ""), "")
            : "";
    String plugin = ofVariable.isEmpty() ? dataSource.get("type").text() : ofVariable;
    if (plugin.isEmpty() && reference.equalsIgnoreCase("loki")) {
      return "loki";
    }
    return plugin.equals("datasource") ? "" : plugin;
  }

  private static Node body(Node variable) {
    return variable.has("spec") ? variable.get("spec") : variable;
  }

  private static String type(Node variable) {
    return variable
        .get("type")
        .or(variable.get("kind"))
        .text()
        .replace("Variable", "")
        .toLowerCase(Locale.ROOT);
  }

  private static List<String> choices(Node variable, String type) {
    Set<String> choices = new LinkedHashSet<>();
    String listed = variable.get("query").text();
    if (type.equals("constant")) {
      return listed.contains("$") ? List.of() : List.of(listed);
    }
    for (String choice :
        Splitter.onPattern("(?<!\\\\),").trimResults().omitEmptyStrings().split(listed)) {
      choices.add(choice.replaceFirst("^.* : ", "").replace("\\,", ","));
    }
    Stream.concat(variable.get("options").items().stream(), Stream.of(variable.get("current")))
        .map(option -> option.get("value").text())
        .filter(value -> !value.isEmpty() && !value.startsWith("$__"))
        .forEach(choices::add);
    if (variable.get("auto").text().equals("true")) {
      choices.add(variable.get("auto_min").or(Node.scalar(0, "10s")).text());
    }
    if (!variable.get("allValue").text().isEmpty()) {
      choices.add(variable.get("allValue").text());
    }
    return choices.stream().anyMatch(choice -> choice.contains("$"))
        ? List.of()
        : List.copyOf(choices);
  }
}
