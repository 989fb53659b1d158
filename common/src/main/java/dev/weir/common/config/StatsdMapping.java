package dev.weir.common.config;

import com.google.common.base.Splitter;
import com.google.re2j.Pattern;
import dev.weir.common.relabel.Regex;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code statsd.mappings}.
 *
 * @param pattern a {@code match} is held as the expression that it stands for
 * @param literalPrefix what every name that matches starts with, to spare running the pattern
 * @param name a template; empty keeps the name
 * @param labels each value is a template
 */
public record StatsdMapping(
    Regex pattern,
    String literalPrefix,
    Optional<Type> type,
    Action action,
    String name,
    Map<String, String> labels,
    boolean honorLabels,
    double scale,
    String help) {

  /** The kinds of line; a timer is any of {@code ms}, {@code h} and {@code d}. */
  public enum Type {
    COUNTER,
    GAUGE,
    TIMER,
    SET
  }

  /** What becomes of a line that matches. */
  public enum Action {
    MAP,
    DROP
  }

  static @Nullable StatsdMapping read(Section section) {
    Optional<String> glob =
        section.optional(
            "match", Scalars.NON_EMPTY_TEXT, "A dotted name; each * is text within one part.");
    Optional<Regex> regex =
        section.optional(
            "regex",
            Scalars.NON_EMPTY_TEXT.map(Regex::parse),
            "RE2, in place of match; must match the whole name.");
    StatsdMapping mapping =
        new StatsdMapping(
            regex.orElseGet(() -> globToRegex(glob.orElse(""))),
            Splitter.on('*').splitToList(glob.orElse("")).get(0),
            section.optional(
                "type", Scalars.choice(Type.class), "Matches only lines of this type."),
            section.get("action", Scalars.choice(Action.class), "map", "What to do with the line."),
            section.get("name", Scalars.TEXT, "", "The new name; $1 is the first * or group."),
            section
                .optional(
                    "labels",
                    Containers.map(LabelNames.REMOVABLE, Scalars.TEXT),
                    "Labels to set; $1 is the first * or group.")
                .orElse(Map.of()),
            section.get(
                "honor_labels",
                Scalars.BOOLEAN,
                "false",
                "Whether the line's tags win over labels."),
            section.get("scale", StatsdConfig.SCALE, "1", "Multiplies the values."),
            section.get("help", Scalars.TEXT, "", "Describes the metric to the store."));
    if (section.isGiven() && section.isSound()) {
      mapping.check(section);
    }
    return section.isSound() ? mapping : null;
  }

  private static Regex globToRegex(String glob) {
    return Regex.parse(
        Splitter.on('*')
            .splitToStream(glob)
            .map(Pattern::quote)
            .collect(Collectors.joining("([^.]*)")));
  }

  private void check(Section section) {
    if (section.has("match") == section.has("regex")) {
      section.report(
          "match",
          section.has("match") ? "is given together with regex" : "is missing",
          "give either match or regex");
      return;
    }
    if (action == Action.DROP) {
      for (String key : List.of("name", "labels", "honor_labels", "scale", "help")) {
        if (section.has(key)) {
          section.report(key, "does nothing when the action is drop", "remove it");
        }
      }
    }
    RelabelReader.checkGroups(section, "name", pattern, name);
    labels.values().forEach(value -> RelabelReader.checkGroups(section, "labels", pattern, value));
  }
}
