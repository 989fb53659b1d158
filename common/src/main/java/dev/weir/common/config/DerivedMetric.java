package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An entry of {@code query.derived_metrics}. Its PromQL is text here; the gateway parses it. */
public record DerivedMetric(String name, String description, List<Query> queries) {

  /**
   * One meaning of the name.
   *
   * @param variables for each label, the matcher to use when a query has none for it
   * @param selector the label values by which a query asks for this meaning
   * @param key where it stands in the file, with {@code line}, for the messages about its PromQL
   */
  public record Query(
      String expr,
      Map<String, String> variables,
      Map<String, String> selector,
      String key,
      int line) {}

  static @Nullable DerivedMetric read(Section section) {
    String name =
        section.required(
            "name", Scalars.text(DerivedMetric::checkName), "The name that queries use.");
    String description =
        section.get("description", Scalars.TEXT, "", "The help text in a metric browser.");
    List<Query> queries =
        section.required(
            "queries",
            Containers.distinctList(
                Containers.section(DerivedMetric::query), "selector", Query::selector),
            "What it stands for; several are told apart by their selectors.");
    if (name == null || queries == null || !section.isSound()) {
      return null;
    }
    if (queries.isEmpty()) {
      section.report("queries", "is empty", "add an entry with expr");
    }
    return new DerivedMetric(name, description, queries);
  }

  private static @Nullable Query query(Section section) {
    String expr =
        section.required(
            "expr", Scalars.NON_EMPTY_TEXT, "PromQL, with $label wherever a variable goes.");
    Map<String, String> variables =
        section
            .optional(
                "variables",
                Containers.map(LabelNames.REMOVABLE, Scalars.TEXT),
                "For each variable, the matcher to use when the query has none for that label.")
            .orElse(Map.of());
    Map<String, String> selector =
        section
            .optional(
                "selector",
                Containers.map(LabelNames.REMOVABLE, Scalars.NON_EMPTY_TEXT),
                "The label values by which a query asks for this entry.")
            .orElse(Map.of());
    Value place = section.at("expr");
    return expr == null ? null : new Query(expr, variables, selector, place.path(), place.line());
  }

  private static String checkName(String name) {
    if (!name.matches("[A-Za-z_:][\\w:]*")) {
      throw new InvalidValueException(
          "is not a metric name", "use letters, digits, underscores and colons");
    }
    return name;
  }
}
