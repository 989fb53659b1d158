package dev.weir.cli.importer;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Imports {@code output_relabel_configs}, which vmagent has for each entry and Weir has once. An
 * entry's outputs are recognised by the ends of their names and tagged, and each step asks for the
 * tag.
 */
final class VmagentRelabelling {
  private static final String KEY = "output_relabel_configs";
  private static final String TAG = "__tmp_entry";

  private final Draft draft;
  private final Map<Fields, List<String>> suffixesByEntry = new LinkedHashMap<>();

  VmagentRelabelling(Draft draft) {
    this.draft = draft;
  }

  void add(Fields entry, List<String> suffixes) {
    suffixesByEntry.put(entry, suffixes);
  }

  void finish() {
    int tag = 0;
    for (Map.Entry<Fields, List<String>> each : suffixesByEntry.entrySet()) {
      Fields entry = each.getKey();
      if (!entry.has(KEY)) {
        continue;
      }
      if (!each.getValue().stream().allMatch(this::isDistinctive)) {
        entry.leaveOut(
            KEY, "Weir relabels all outputs alike, and no name tells this entry's apart");
        continue;
      }
      tag++;
      draft.add(
          KEY,
          entry.place(),
          Draft.keys(
              "source_labels",
              List.of("__name__"),
              "regex",
              ".+(?:" + String.join("|", each.getValue()) + ")",
              "target_label",
              TAG,
              "replacement",
              "e" + tag));
      for (Fields step : entry.children(KEY)) {
        convert(step, "e" + tag);
      }
    }
  }

  private boolean isDistinctive(String suffix) {
    return !suffix.isEmpty()
        && suffixesByEntry.values().stream().filter(all -> all.contains(suffix)).count() == 1;
  }

  private void convert(Fields step, String tag) {
    String action = step.text("action").orElse("replace");
    String replacement = step.text("replacement").orElse("$1");
    if (!List.of("replace", "drop").contains(action)
        || step.has("if")
        || replacement.matches("(?s).*(\\{\\{|\\$\\{?0).*")) {
      draft.leftOut(
          step.place(), "only plain replace and drop steps can be confined to one entry's outputs");
      step.skipRest();
      return;
    }
    List<String> sources = new ArrayList<>(List.of(TAG));
    sources.addAll(step.texts("source_labels"));
    String separator = step.text("separator").orElse(";");
    String regex = step.has("regex") ? String.join("|", step.texts("regex")) : "(.*)";
    String afterTag = sources.size() == 1 ? "" : separator.replaceAll("\\W", "\\\\$0");
    Map<String, Object> keys =
        Draft.keys("source_labels", sources, "regex", tag + afterTag + "(?:" + regex + ")");
    for (String key : List.of("separator", "target_label", "replacement", "action")) {
      step.text(key).ifPresent(value -> keys.put(key, value));
    }
    draft.add(KEY, step.place(), keys);
  }
}
