package dev.weir.cli.importer;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Imports a DerivedLabel, and the label filters that all chronoctl resources share. */
final class ChronoctlLabels {
  static final String EVERYTHING = "__name__:*";

  private final Draft draft;

  ChronoctlLabels(Draft draft) {
    this.draft = draft;
  }

  /** Returns the match for a resource's {@code filters}. */
  static String match(Fields owner) {
    String match =
        owner.children("filters").stream()
            .map(filter -> filter.required("name") + ":" + glob(filter.required("value_glob")))
            .collect(Collectors.joining(" "));
    return match.isEmpty() ? EVERYTHING : match;
  }

  /** The peer's globs have no escapes, so what Weir's would take for syntax needs one. */
  private static String glob(String peers) {
    StringBuilder glob = new StringBuilder();
    int braces = 0;
    for (int i = 0; i < peers.length(); i++) {
      char c = peers.charAt(i);
      braces += c == '{' ? 1 : c == '}' ? -1 : 0;
      boolean special =
          c == '\\' || c == '"' || Character.isWhitespace(c) || (c == ',' && braces == 0);
      glob.append(special ? "\\" : "").append(c);
    }
    return glob.toString();
  }

  void convert(Fields spec) {
    String label = spec.required("label_name");
    Fields definition =
        spec.child("metric_label")
            .orElseThrow(() -> new UnsupportedException("it has no metric_label"));
    Map<String, Object> derived = Draft.keys("label", label);
    spec.text("existing_label_policy")
        .ifPresent(policy -> derived.put("existing", policy.toLowerCase(Locale.ROOT)));
    List<Map<String, Object>> from = new ArrayList<>();
    derived.put("from", from);
    for (Fields constructed : definition.child("constructed_label").stream().toList()) {
      for (Fields value : constructed.children("value_definitions")) {
        from.add(Draft.keys("match", match(value), "value", value.required("value")));
      }
    }
    for (Fields mapping : definition.child("mapping_label").stream().toList()) {
      for (Fields name : mapping.children("name_mappings")) {
        from.add(
            withValueMappings(
                name,
                Draft.keys("match", match(name), "source_label", name.required("source_label"))));
      }
      if (from.isEmpty()) {
        // With no name mapping, the value mappings rewrite the label that is already there.
        from.add(Draft.keys("source_label", label));
        derived.put("existing", "override");
      }
      withValueMappings(mapping, derived);
    }
    draft.add("derived_labels", spec.place(), derived);
    draft.changed("derived labels are stored with new samples, so they do not show on old ones");
  }

  private static Map<String, Object> withValueMappings(Fields owner, Map<String, Object> keys) {
    List<Map<String, Object>> mappings = new ArrayList<>();
    for (Fields mapping : owner.children("value_mappings")) {
      // The peer's manual spells this key in three ways.
      List<String> globs = new ArrayList<>();
      for (String key :
          List.of("source_value_globs", "source_value_glob", "source_value_filters")) {
        globs.addAll(mapping.texts(key));
      }
      mappings.add(
          Draft.keys(
              "from",
              globs.stream().map(ChronoctlLabels::glob).distinct().toList(),
              "to",
              mapping.required("target_value")));
    }
    if (!mappings.isEmpty()) {
      keys.put("value_mappings", mappings);
    }
    return keys;
  }
}
