package dev.weir.client.generate;

import java.util.List;

/** A spec's tags and metrics, with the namespaces flattened into the metrics' paths. */
record Spec(List<Tag> tags, List<Metric> metrics) {
  enum Type {
    COUNT,
    GAUGE,
    HISTOGRAM
  }

  /** A tag's definition. One without values takes any string. */
  record Tag(String name, String exportName, String description, List<String> values) {
    boolean isEnum() {
      return !values.isEmpty();
    }
  }

  /** A tag as one metric has it. */
  record TagUse(Tag tag, String exportName, boolean optional) {}

  record Metric(List<String> path, Type type, String description, List<TagUse> tags) {
    String dottedName() {
      return String.join(".", path);
    }
  }
}
