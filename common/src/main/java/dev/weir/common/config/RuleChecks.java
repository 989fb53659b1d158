package dev.weir.common.config;

import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Aggregate;
import dev.weir.common.rules.Kinds;
import dev.weir.common.rules.Rule;
import dev.weir.common.yaml.Section;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Finds keys of one rule that contradict each other or would do nothing. */
final class RuleChecks {
  private static final List<String> ROLLUP_KEYS =
      List.of(
          "by",
          "without",
          "expansive_match",
          "metric_name",
          "graphite_replace",
          "aggregate",
          "gauge_value",
          "first_sample",
          "relabel_configs",
          "output_relabel_configs");
  private static final List<String> WRITING_KEYS = List.of("interval", "type", "zero_injection");

  private RuleChecks() {}

  static void check(Section section, Rule rule) {
    if (rule.action() == Action.ROLLUP) {
      checkLabels(section, rule);
      checkTypes(section, rule);
      return;
    }
    refuse(section, rule, ROLLUP_KEYS);
    if (rule.action() == Action.DROP) {
      refuse(section, rule, WRITING_KEYS);
      if (!section.has("match") && !section.has("tenant")) {
        section.report(
            "match",
            "is missing, so everything would be dropped",
            "add it; \"__name__:*\" matches all");
      }
    }
  }

  private static void refuse(Section section, Rule rule, List<String> keys) {
    String action = rule.action().name().toLowerCase(Locale.ROOT);
    keys.stream()
        .filter(section::has)
        .forEach(
            key ->
                section.report(
                    key,
                    "does nothing when the action is " + action,
                    "remove it, or move it to a rollup rule"));
  }

  private static void checkLabels(Section section, Rule rule) {
    if (rule.by().isPresent() && rule.without().isPresent()) {
      section.report("without", "cannot go with by", "keep one of the two");
    }
    if (rule.expansiveMatch() && rule.by().isEmpty() && rule.graphiteReplace().isEmpty()) {
      section.report("expansive_match", "does nothing without by", "remove it");
    }
    if (rule.by().orElse(List.of()).stream().anyMatch(rule.graphiteReplace()::containsKey)) {
      section.report("by", "keeps a label that graphite_replace replaces", "remove it from by");
    }
  }

  private static void checkTypes(Section section, Rule rule) {
    List<SampleType> sent = rule.match().types();
    if (rule.type().isPresent()
        && sent.stream().noneMatch(type -> rule.typeOf(type) == rule.type().get())) {
      section.report("type", "applies to plain numbers, and the match admits none", "remove it");
      return;
    }
    List<SampleType> types = rule.type().map(List::of).orElse(sent);
    String named = types.stream().map(Kinds::word).collect(Collectors.joining(" or "));
    for (Aggregate aggregate : rule.aggregates()) {
      if (!appliesToAny(aggregate.aggregation(), types)) {
        section.report(
            "aggregate",
            "\"" + aggregate.word() + "\" makes no sense for the type " + named,
            "use one of " + String.join(", ", fittingWords(types)));
      }
    }
    if (section.has("gauge_value") && !types.contains(SampleType.GAUGE)) {
      section.report("gauge_value", "does nothing for the type " + named, "remove it");
    }
    if (section.has("first_sample")
        && types.stream().allMatch(type -> type.isDelta() || type == SampleType.GAUGE)) {
      section.report("first_sample", "does nothing for the type " + named, "remove it");
    }
  }

  private static List<String> fittingWords(List<SampleType> types) {
    return Aggregate.WORDS.stream()
        .filter(word -> appliesToAny(Aggregate.parse(word).aggregation(), types))
        .toList();
  }

  private static boolean appliesToAny(Aggregation aggregation, List<SampleType> types) {
    return types.stream().anyMatch(aggregation::appliesTo);
  }
}
