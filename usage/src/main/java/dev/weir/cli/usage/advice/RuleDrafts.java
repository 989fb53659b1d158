package dev.weir.cli.usage.advice;

import com.google.common.base.Splitter;
import dev.weir.common.config.Config;
import dev.weir.common.config.Unmatched;
import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Collisions;
import dev.weir.common.rules.GaugeValue;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Drafts a rule that drops labels from a metric. Every rollup that matches applies, so outputs that
 * a rule writes can be trimmed only by changing that rule, and a new one must keep clear of it.
 */
final class RuleDrafts {
  /**
   * A metric.
   *
   * @param matchedRules those that match some of its series
   * @param isPart whether it is a histogram's or a summary's buckets, count or sum
   */
  record Subject(
      String tenant,
      String inputName,
      String outputName,
      List<String> matchedRules,
      boolean isPart) {}

  private static final Pattern PLAIN_FILTER =
      Pattern.compile("!?(?!__)\\w+:(?:[^\"\\\\{}]|\\{[^\"\\\\{}]*})*+");

  private final Config config;
  private final Map<String, Rule> byName = new HashMap<>();

  RuleDrafts(Config config) {
    this.config = config;
    config.rules().forEach(rule -> byName.put(rule.name(), rule));
  }

  /** {@code writer} is the rule that writes the outputs now, or empty for the default rollup. */
  Optional<Rule> dropping(List<String> labels, String writer, Subject metric) {
    List<Rule> others =
        metric.matchedRules().stream()
            .filter(name -> !name.equals(writer))
            .map(byName::get)
            .filter(Objects::nonNull)
            .toList();
    Optional<Rule> draft =
        writer.isEmpty()
            ? added(labels, metric, others)
            : Optional.ofNullable(byName.get(writer))
                .filter(rule -> rule.action() != Action.RAW)
                .map(rule -> trimmed(rule, labels));
    Collisions collisions = new Collisions(config.dropLabels(), config.interval());
    return draft.filter(rule -> collisions.find(joined(others, List.of(rule))).isEmpty());
  }

  /** The name without the suffix of a histogram's part, if it has one. */
  static String stemOf(String name) {
    return name.replaceFirst("_(bucket|count|sum)$", "");
  }

  private Rule trimmed(Rule rule, List<String> labels) {
    List<String> gone =
        rule.action() == Action.PASS ? List.of() : rule.without().orElse(config.dropLabels());
    return new Rule(
        rule.name(),
        rule.match(),
        rule.tenant(),
        Action.ROLLUP,
        rule.by().map(by -> by.stream().filter(label -> !labels.contains(label)).toList()),
        rule.by().isPresent() ? Optional.empty() : Optional.of(joined(gone, labels)),
        rule.expansiveMatch(),
        rule.metricName(),
        rule.graphiteReplace(),
        rule.interval(),
        rule.aggregates(),
        rule.gaugeValue(),
        rule.type(),
        rule.firstSample(),
        rule.zeroInjection(),
        rule.until(),
        false,
        rule.relabelConfigs(),
        rule.outputRelabelConfigs());
  }

  private Optional<Rule> added(List<String> labels, Subject metric, List<Rule> others) {
    // Rules see the name after relabelling, which the default rollup keeps.
    boolean renamedLater =
        config.outputRelabelConfigs().stream()
            .anyMatch(step -> step.targetLabel().equals(Labels.NAME));
    String name = renamedLater ? metric.inputName() : metric.outputName();
    boolean takesParts = metric.isPart() && !stemOf(name).equals(name);
    name = takesParts ? stemOf(name) : name;
    StringBuilder match = new StringBuilder(Labels.NAME + ":" + Glob.escape(name));
    match.append(takesParts ? "_{bucket,count,sum}" : "");
    for (Rule other : others) {
      if (!other.preview() && (other.action() == Action.ROLLUP || other.action() == Action.PASS)) {
        Optional<String> opposite = opposite(other);
        if (opposite.isEmpty()) {
          return Optional.empty();
        }
        match.append(' ').append(opposite.get());
      }
    }
    return Optional.of(
        new Rule(
            freeName("trim-" + (metric.tenant().isEmpty() ? "" : metric.tenant() + "-") + name),
            Match.parse(match.toString()),
            Optional.of(metric.tenant())
                .filter(t -> !t.isEmpty())
                .map(Glob::escape)
                .map(Glob::parse),
            Action.ROLLUP,
            Optional.empty(),
            Optional.of(
                joined(
                    config.unmatched() == Unmatched.PASS ? List.of() : config.dropLabels(),
                    labels)),
            false,
            NameTemplate.KEEP,
            Map.of(),
            Optional.empty(),
            List.of(),
            GaugeValue.NEWEST,
            Optional.empty(),
            FirstSample.AUTO,
            ZeroInjection.DELAYED,
            Optional.empty(),
            false));
  }

  /** The filter for the metric's series that a rule leaves out, where one filter can say that. */
  private static Optional<String> opposite(Rule rule) {
    List<String> filters = new ArrayList<>();
    for (String term : Splitter.on(' ').omitEmptyStrings().split(rule.match().toString())) {
      if (!term.startsWith(Labels.NAME + ":")) {
        filters.add(term);
      }
    }
    rule.requiredLabels().stream()
        .filter(label -> filters.stream().noneMatch(term -> term.startsWith(label + ":")))
        .toList()
        .forEach(label -> filters.add(label + ":*"));
    return filters.stream()
        .filter(term -> filters.size() == 1 && PLAIN_FILTER.matcher(term).matches())
        .map(term -> term.startsWith("!") ? term.substring(1) : "!" + term)
        .findFirst();
  }

  private String freeName(String wanted) {
    String name = wanted;
    for (int number = 2; byName.containsKey(name); number++) {
      name = wanted + "-" + number;
    }
    return name;
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).distinct().toList();
  }
}
