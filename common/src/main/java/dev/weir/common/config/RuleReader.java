package dev.weir.common.config;

import static dev.weir.common.yaml.Scalars.BOOLEAN;
import static dev.weir.common.yaml.Scalars.choice;

import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Aggregate;
import dev.weir.common.rules.Collisions;
import dev.weir.common.rules.GaugeValue;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.GraphitePath;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads {@code rules}. */
final class RuleReader {
  static final Scalar<Match> MATCH = Scalars.text(Match::parse);

  private static final Scalar<Aggregate> AGGREGATE =
      new Scalar<>(
          Aggregate::parse,
          Map.of(
              "anyOf",
              List.of(
                  Map.of("enum", Aggregate.WORDS),
                  Map.of("type", "string", "pattern", "^p[0-9.]+$|\\$\\{"))));

  private static final Scalar<SampleType> TYPE =
      choice(
          new TreeMap<>(
              Map.of(
                  "counter", SampleType.CUMULATIVE_COUNTER,
                  "cumulative_counter", SampleType.CUMULATIVE_COUNTER,
                  "delta_counter", SampleType.DELTA_COUNTER,
                  "delta_gauge", SampleType.DELTA_GAUGE,
                  "gauge", SampleType.GAUGE,
                  "measurement", SampleType.MEASUREMENT)));

  private int count;

  private RuleReader() {}

  static List<Rule> readAll(Section root, List<String> dropLabels, Duration interval) {
    Containers.Reader<Rule> reader = new RuleReader()::read;
    return root.optional(
            "rules",
            Containers.list(
                Containers.section(reader),
                (rules, places) ->
                    checkTogether(rules, places, new Collisions(dropLabels, interval))),
            "What to do with particular series.")
        .orElse(List.of());
  }

  private @Nullable Rule read(Section section) {
    count++;
    Rule rule =
        new Rule(
            section
                .optional(
                    "name",
                    Scalars.NON_EMPTY_TEXT,
                    "Names the rule in reports. Default: rule-1, rule-2 and so on.")
                .orElse("rule-" + count),
            section
                .optional(
                    "match", MATCH, "Filters, as label:glob label:glob. Default: every series.")
                .orElse(Match.ALL),
            section.optional(
                "tenant",
                Scalars.TEXT.map(Glob::parse),
                "A glob for the tenants. Default: every tenant."),
            section.get("action", choice(Action.class), "rollup", "What to do with the series."),
            section.optional(
                "by", Containers.list(LabelNames.REMOVABLE), "The only labels to keep."),
            section.optional(
                "without", Containers.list(LabelNames.REMOVABLE), "The labels to remove."),
            section.get(
                "expansive_match",
                BOOLEAN,
                "false",
                "Whether a series that lacks a by label matches."),
            section.get(
                "metric_name",
                Scalars.text(NameTemplate::parse),
                NameTemplate.PLACEHOLDER,
                "The output's name."),
            section
                .optional(
                    "graphite_replace",
                    Containers.map(Scalars.text(GraphitePath::checkLabel), Scalars.NON_EMPTY_TEXT),
                    "New text for parts of a Graphite path, as in {__g3__: INSTANCE}.")
                .orElse(Map.of()),
            section.optional("interval", Config.INTERVAL, "The length of this rule's windows."),
            section
                .optional(
                    "aggregate",
                    Containers.oneOrMore(AGGREGATE),
                    "What to compute. Default: by type.")
                .orElse(List.of()),
            section.get(
                "gauge_value",
                choice(GaugeValue.class),
                "newest",
                "The value a gauge series gives in a window."),
            section.optional("type", TYPE, "Reads plain numbers as this type, whatever was sent."),
            section.get(
                "first_sample",
                choice(FirstSample.class),
                "auto",
                "What a counter's first point adds."),
            section.get(
                "zero_injection",
                choice(ZeroInjection.class),
                "delayed",
                "How a new counter gets its zero."),
            section.optional("until", Scalars.INSTANT, "When the rule ends."),
            section.get(
                "preview", BOOLEAN, "false", "Whether to only report what the rule would do."),
            section.list(
                "relabel_configs",
                RelabelReader.STEP,
                "Steps for the series that this rule has matched."),
            section.list(
                "output_relabel_configs", RelabelReader.STEP, "Steps for this rule's outputs."));
    if (section.isSound()) {
      RuleChecks.check(section, rule);
    }
    return section.isSound() ? rule : null;
  }

  private static void checkTogether(List<Rule> rules, List<Value> places, Collisions collisions) {
    Containers.reportRepeats(rules, places, "name", Rule::name);
    for (Collisions.Collision collision : collisions.find(rules)) {
      places
          .get(collision.later())
          .report(
              "would write the same series as the rule \"%s\" on line %d, such as %s"
                  .formatted(
                      rules.get(collision.earlier()).name(),
                      places.get(collision.earlier()).line(),
                      collision.example()),
              "give one of them its own metric_name, or narrow a match");
    }
  }
}
