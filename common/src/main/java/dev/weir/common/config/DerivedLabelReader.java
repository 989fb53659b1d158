package dev.weir.common.config;

import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.relabel.DerivedLabel.Existing;
import dev.weir.common.relabel.DerivedLabel.From;
import dev.weir.common.relabel.DerivedLabel.ValueMapping;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads an entry of {@code derived_labels}. */
final class DerivedLabelReader {
  static final ValueType<DerivedLabel> LABEL = Containers.section(DerivedLabelReader::label);

  private DerivedLabelReader() {}

  private static @Nullable DerivedLabel label(Section section) {
    String label = section.required("label", LabelNames.REMOVABLE, "The label to add.");
    Existing existing =
        section.get(
            "existing",
            Scalars.choice(Existing.class),
            "keep",
            "What to do if the series has the label.");
    List<From> from =
        section.required(
            "from",
            Containers.list(Containers.section(DerivedLabelReader::source)),
            "Where the value comes from; the first entry that gives one wins.");
    List<ValueMapping> mappings = valueMappings(section);
    if (label == null || from == null || !section.isSound()) {
      return null;
    }
    if (from.isEmpty()) {
      section.report("from", "is empty", "add an entry with value or source_label");
    } else if (!mappings.isEmpty()
        && from.stream().allMatch(source -> source.value().isPresent())) {
      section.report("value_mappings", "does nothing without a source_label", "remove it");
    }
    return new DerivedLabel(label, existing, from, mappings);
  }

  private static From source(Section section) {
    From source =
        new From(
            section
                .optional(
                    "match", RuleReader.MATCH, "The series this is for. Default: every series.")
                .orElse(Match.ALL),
            section.optional("value", Scalars.NON_EMPTY_TEXT, "A fixed value."),
            section.optional("source_label", LabelNames.ANY, "The label to copy the value from."),
            valueMappings(section));
    if (section.isSound() && source.value().isPresent() == source.sourceLabel().isPresent()) {
      section.report("value", "needs either value or source_label", "give exactly one of the two");
    } else if (source.value().isPresent() && !source.valueMappings().isEmpty()) {
      section.report("value_mappings", "does nothing without a source_label", "remove it");
    }
    return source;
  }

  private static List<ValueMapping> valueMappings(Section section) {
    return section.list(
        "value_mappings",
        Containers.section(DerivedLabelReader::valueMapping),
        "Replacements for copied values; the first that fits wins.");
  }

  private static @Nullable ValueMapping valueMapping(Section section) {
    List<Glob> globs =
        section.required(
            "from",
            Containers.oneOrMore(Scalars.TEXT.map(Glob::parse)),
            "Globs for the copied value.");
    String value =
        section.required("to", Scalars.NON_EMPTY_TEXT, "The value to write in its place.");
    return globs == null || value == null ? null : new ValueMapping(globs, value);
  }
}
