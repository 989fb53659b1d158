package dev.weir.common.config;

import dev.weir.common.relabel.Regex;
import dev.weir.common.relabel.RelabelAction;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.rules.Names;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.ValueType;
import java.util.List;
import java.util.Locale;

/** Reads a step of Prometheus relabelling, with Prometheus's keys and defaults. */
final class RelabelReader {
  static final ValueType<RelabelStep> STEP = Containers.section(RelabelReader::read);

  private RelabelReader() {}

  private static RelabelStep read(Section section) {
    RelabelStep step =
        new RelabelStep(
            section.get(
                "action", Scalars.choice(RelabelAction.class), "replace", "What the step does."),
            section
                .optional(
                    "source_labels",
                    Containers.list(LabelNames.ANY),
                    "Labels whose values are joined.")
                .orElse(List.of()),
            section.get("separator", Scalars.TEXT, ";", "Goes between the joined values."),
            section.get(
                "regex", Scalars.TEXT.map(Regex::parse), "(.*)", "RE2; must match the whole text."),
            section
                .optional("modulus", Scalars.wholeNumber(1, Long.MAX_VALUE), "For hashmod.")
                .orElse(0L),
            section.get("target_label", Scalars.TEXT, "", "The label to write or compare with."),
            section.get(
                "replacement", Scalars.TEXT, "$1", "The text to write; $1 is the first group."));
    if (section.isGiven() && section.isSound()) {
      checkKeys(section, step);
      checkTemplates(section, step);
    }
    return step;
  }

  private static void checkKeys(Section section, RelabelStep step) {
    String action = step.action().name().toLowerCase(Locale.ROOT);
    List<String> needed =
        switch (step.action()) {
          case REPLACE -> List.of("target_label");
          case KEEP, DROP -> List.of("source_labels");
          case KEEPEQUAL, DROPEQUAL, LOWERCASE, UPPERCASE ->
              List.of("source_labels", "target_label");
          case HASHMOD -> List.of("source_labels", "target_label", "modulus");
          case LABELMAP, LABELDROP, LABELKEEP -> List.of("regex");
        };
    for (String key : needed) {
      if (!section.has(key)) {
        section.report(key, "is missing, and " + action + " needs it", "add it");
      }
    }
    for (String key : idleKeys(step)) {
      section.report(key, "does nothing when the action is " + action, "remove it");
    }
  }

  /**
   * A key at its default passes: Prometheus prints its own configuration with them all filled in.
   */
  private static List<String> idleKeys(RelabelStep step) {
    List<String> unused =
        switch (step.action()) {
          case REPLACE -> List.of("modulus");
          case KEEP, DROP -> List.of("modulus", "target_label", "replacement");
          case KEEPEQUAL, DROPEQUAL, LOWERCASE, UPPERCASE ->
              List.of("modulus", "regex", "replacement");
          case HASHMOD -> List.of("regex", "replacement");
          case LABELMAP -> List.of("modulus", "source_labels", "target_label");
          case LABELDROP, LABELKEEP ->
              List.of("modulus", "source_labels", "target_label", "replacement");
        };
    return unused.stream().filter(key -> !isDefault(step, key)).toList();
  }

  private static boolean isDefault(RelabelStep step, String key) {
    return switch (key) {
      case "modulus" -> step.modulus() == 0;
      case "source_labels" -> step.sourceLabels().isEmpty();
      case "target_label" -> step.targetLabel().isEmpty();
      case "regex" -> step.regex().toString().equals("(.*)");
      default -> step.replacement().equals("$1");
    };
  }

  private static void checkTemplates(Section section, RelabelStep step) {
    boolean replaces = step.action() == RelabelAction.REPLACE;
    if (section.has("target_label")) {
      checkLabel(
          section, "target_label", replaces ? filledIn(step.targetLabel()) : step.targetLabel());
    }
    if (step.action() == RelabelAction.LABELMAP) {
      checkLabel(section, "replacement", filledIn(step.replacement()));
    }
    if (replaces) {
      checkGroups(section, "target_label", step.regex(), step.targetLabel());
    }
    // With no group, the default replacement is empty: a common way to delete a label.
    if ((replaces && !isDefault(step, "replacement")) || step.action() == RelabelAction.LABELMAP) {
      checkGroups(section, "replacement", step.regex(), step.replacement());
    }
  }

  private static String filledIn(String template) {
    return Regex.expand(template, group -> "x");
  }

  private static void checkLabel(Section section, String key, String name) {
    if (!Names.isLabel(name)) {
      section.report(key, "does not give a label name", "use letters, digits and underscores");
    }
  }

  /**
   * Reports a reference to a group that the expression lacks, which would silently give nothing.
   */
  static void checkGroups(Section section, String key, Regex regex, String template) {
    regex
        .missingGroup(template)
        .ifPresent(
            group ->
                section.report(
                    key,
                    "refers to the group \"" + group + "\", which the pattern does not have",
                    group.matches("\\d+\\D.*")
                        ? "put braces round the number, as in "
                            + group.replaceFirst("\\d+", "\\${$0}")
                        : "add the group, or write $$ for a dollar sign"));
  }
}
