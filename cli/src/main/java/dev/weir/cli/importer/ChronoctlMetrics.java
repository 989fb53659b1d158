package dev.weir.cli.importer;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Imports a DerivedMetric. */
final class ChronoctlMetrics {
  private final Draft draft;

  ChronoctlMetrics(Draft draft) {
    this.draft = draft;
  }

  void convert(Fields spec) {
    Map<String, Object> metric = Draft.keys("name", spec.required("metric_name"));
    spec.text("description")
        .filter(text -> !text.isBlank())
        .ifPresent(text -> metric.put("description", text));
    List<Map<String, Object>> queries = new ArrayList<>();
    spec.children("queries").forEach(entry -> queries.add(query(entry)));
    metric.put("queries", queries);
    draft.add("query.derived_metrics", spec.place(), metric);
    draft.changed("derived metrics are read through the query gateway, so set query.url");
  }

  private Map<String, Object> query(Fields entry) {
    Fields query = entry.child("query").orElse(entry);
    String expr = query.required("prometheus_expr").strip();
    Map<String, Object> keys = Draft.keys("expr", expr);
    Map<String, Object> variables = Draft.keys();
    for (Fields variable : query.children("variables")) {
      String name = variable.required("name");
      String fallback = variable.text("default_prometheus_selector").orElse("");
      if (Pattern.compile("\\$" + Pattern.quote(name) + "\\b").matcher(expr).find()) {
        variables.put(name, fallback);
      } else {
        draft.changed(
            variable.place(), "the query never uses it, so a filter on it applies to the result");
      }
    }
    if (!variables.isEmpty()) {
      keys.put("variables", variables);
    }
    Map<String, Object> selector = Draft.keys();
    for (Fields label :
        entry.child("selector").map(given -> given.children("labels")).orElse(List.of())) {
      // Without its selector the query would stand in for the others, so the whole metric goes.
      if (!label.text("type").orElse("EXACT").equalsIgnoreCase("EXACT")) {
        throw new UnsupportedException("Weir's selectors are exact");
      }
      selector.put(label.required("name"), label.required("value"));
    }
    if (!selector.isEmpty()) {
      keys.put("selector", selector);
    }
    return keys;
  }
}
