package dev.weir.cli.importer;

import dev.weir.common.relabel.Regex;
import dev.weir.common.yaml.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Imports statsd_exporter's mappings, with the settings that make Weir read StatsD as it does. */
final class StatsdExporterImporter {
  private record Mapping(Fields fields, boolean regex, Observers.Shape shape) {}

  private final Draft draft;

  StatsdExporterImporter(Draft draft) {
    this.draft = draft;
  }

  void convert(List<Fields> documents) {
    draft.set("statsd.timer_scale", 0.001);
    draft.set("statsd.signed_gauges", true);
    draft.set("statsd.merge_dashes", true);
    draft.set("statsd.name_characters", Map.of(":", "_"));
    List<Mapping> mappings = new ArrayList<>();
    List<Observers.Shape> usualShapes = new ArrayList<>();
    for (Fields document : documents) {
      if (!document.has("mappings") && !document.has("defaults")) {
        document.required("mappings");
      }
      Optional<Fields> defaults = document.child("defaults");
      defaults.ifPresent(StatsdExporterImporter::noteTtl);
      Observers.Shape usual =
          defaults.map(Observers.SUMMARY::overriddenBy).orElse(Observers.SUMMARY);
      usualShapes.add(usual);
      for (Fields fields : inOrderOfPrecedence(document.children("mappings"), defaults)) {
        mappings.add(new Mapping(fields, isRegex(fields, defaults), usual.overriddenBy(fields)));
      }
    }
    if (!documents.isEmpty()) {
      addRules(documents.get(0).place(), mappings, usualShapes);
    }
  }

  private void addRules(Value origin, List<Mapping> mappings, List<Observers.Shape> usualShapes) {
    Observers observers = new Observers(draft, origin, usualShapes.get(0));
    if (usualShapes.stream().distinct().count() > 1) {
      draft.changed("timers that no mapping matches follow the defaults of the first file");
    }
    mappings.sort(Comparator.comparing(Mapping::regex));
    for (Mapping mapping : mappings) {
      Map<String, Object> keys = convertMapping(mapping.fields(), mapping.regex());
      draft.add("statsd.mappings", mapping.fields().place(), keys);
      if (keys.get("name") instanceof String name) {
        observers.add(mapping.fields().place(), name, mapping.shape());
      }
    }
    observers.finish();
    // Passed, a gauge would get a sample for every line, and one writer for each sender.
    draft.addRule(
        "gauges",
        origin,
        Draft.keys("match", "__metric_source__:statsd __metric_type__:gauge", "aggregate", "last"));
    draft.changed(
        "a gauge that is not sent ends after gauge_hold, and any other series after stale_after");
  }

  /** Weir takes the first mapping that fits; the exporter tries all globs before any regex. */
  private static List<Fields> inOrderOfPrecedence(
      List<Fields> mappings, Optional<Fields> defaults) {
    boolean bySpecificity =
        defaults.map(found -> found.flag("glob_disable_ordering")).orElse(false);
    List<Fields> ordered = new ArrayList<>(mappings);
    ordered.sort(
        Comparator.comparing((Fields mapping) -> isRegex(mapping, defaults))
            .thenComparing(
                mapping ->
                    bySpecificity && !isRegex(mapping, defaults) ? wildcardsOf(mapping) : ""));
    return ordered;
  }

  /** Sorts a name before a star, from the left. */
  private static String wildcardsOf(Fields mapping) {
    return mapping.required("match").replaceAll("[^.*]+", "0").replace('*', '1');
  }

  private static boolean isRegex(Fields mapping, Optional<Fields> defaults) {
    Optional<String> usual = defaults.flatMap(found -> found.text("match_type"));
    return mapping.text("match_type").or(() -> usual).orElse("glob").equals("regex");
  }

  private static Map<String, Object> convertMapping(Fields mapping, boolean regex) {
    String match = mapping.required("match");
    Map<String, String> labels = mapping.textMap("labels");
    String name = mapping.text("name").orElse("");
    boolean anchored = match.startsWith("^") && match.endsWith("$") && !match.contains("|");
    // The exporter searches where Weir matches the whole name, so its $0 needs a group of its own.
    int shift = regex && !anchored && (name + labels.values()).matches("(?s).*\\$\\{?0.*") ? 1 : 0;
    Map<String, Object> keys =
        regex
            ? Draft.keys(
                "regex", anchored ? match : ".*?(" + (shift == 0 ? "?:" : "") + match + ").*")
            : Draft.keys("match", match);
    mapping
        .text("match_metric_type")
        .ifPresent(type -> keys.put("type", type.equals("observer") ? "timer" : type));
    noteTtl(mapping);
    if (mapping.text("action").orElse("map").equals("drop")) {
      keys.put("action", "drop");
      mapping.skipRest();
      return keys;
    }
    keys.put("name", template(mapping.required("name"), shift));
    labels.replaceAll((label, value) -> template(value, shift));
    if (!labels.isEmpty()) {
      keys.put("labels", labels);
    }
    if (mapping.flag("honor_labels")) {
      keys.put("honor_labels", true);
    }
    mapping.text("scale").ifPresent(scale -> keys.put("scale", scale));
    mapping.text("help").ifPresent(help -> keys.put("help", help));
    return keys;
  }

  private static String template(String text, int shift) {
    return shift == 0
        ? text
        : Regex.expand(
            text,
            group ->
                "${"
                    + (group.matches("\\d{1,6}") ? "" + (Integer.parseInt(group) + shift) : group)
                    + "}");
  }

  private static void noteTtl(Fields owner) {
    owner.leaveOut("ttl", "series end after stale_after, which holds for all of them");
  }
}
