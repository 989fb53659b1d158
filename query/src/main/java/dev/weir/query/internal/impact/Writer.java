package dev.weir.query.internal.impact;

import dev.weir.common.config.Config;
import dev.weir.common.config.Unmatched;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.GaugeValue;
import dev.weir.common.rules.Rule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One output that a series has, as the router's {@code Evaluator} would make it.
 *
 * @param rule null for what {@code unmatched} does
 * @param type as the rule reads the series
 * @param keepsListed whether {@code labels} are those to keep or those to remove
 */
record Writer(
    @Nullable Rule rule,
    String name,
    SampleType type,
    Aggregation aggregation,
    boolean keepsListed,
    Set<String> labels,
    Duration interval) {
  /** The outputs of a series that just these rules match, none of which drops it. */
  static List<Writer> of(List<Rule> matched, String name, SampleType sent, Config config) {
    List<Writer> writers = new ArrayList<>();
    Set<Action> done = EnumSet.noneOf(Action.class);
    for (Rule rule : matched) {
      if (done.add(rule.action()) || rule.action() == Action.ROLLUP) {
        writers.addAll(of(rule, name, sent, config));
      }
    }
    boolean claimed =
        writers.stream()
            .anyMatch(writer -> writer.rule != null && writer.rule.action() != Action.RAW);
    if (!claimed && config.unmatched() != Unmatched.DROP) {
      boolean passes = config.unmatched() == Unmatched.PASS;
      writers.add(
          new Writer(
              null,
              name,
              sent,
              passes ? Aggregation.PASS : Aggregation.defaultFor(sent),
              false,
              passes ? Set.of() : new TreeSet<>(config.dropLabels()),
              config.interval()));
    }
    return writers;
  }

  private static List<Writer> of(Rule rule, String name, SampleType sent, Config config) {
    SampleType type = rule.typeOf(sent);
    boolean passes = rule.action() != Action.ROLLUP;
    Set<String> labels =
        new TreeSet<>(passes ? List.of() : rule.by().or(rule::without).orElse(config.dropLabels()));
    if (rule.by().isPresent()
        && ((name.endsWith("_bucket") && type == SampleType.CUMULATIVE_COUNTER)
            || Traffic.hasParts(type))) {
      labels.add(Rule.BUCKET_LABEL);
    }
    List<Writer> writers = new ArrayList<>();
    for (int i = 0; i < rule.outputNames().size(); i++) {
      Aggregation aggregation =
          passes
              ? Aggregation.PASS
              : rule.aggregates().isEmpty()
                  ? Aggregation.defaultFor(type)
                  : rule.aggregates().get(i).aggregation();
      String output =
          rule.outputNames()
              .get(i)
              .render(rule.graphiteReplace().isEmpty() ? name : "(its replaced path)");
      if (aggregation.appliesTo(type)) {
        writers.add(
            new Writer(
                rule,
                output,
                type,
                aggregation,
                rule.by().isPresent(),
                labels,
                rule.interval().orElse(config.interval())));
      }
    }
    return writers;
  }

  boolean passes() {
    return aggregation == Aggregation.PASS;
  }

  boolean keeps(String label) {
    return labels.contains(label) == keepsListed;
  }

  /** Whether its rule leaves a series alone that lacks the label. */
  boolean requires(String label) {
    return rule != null && !rule.match().admits(label, glob -> false);
  }

  /** Whether its rule filters on the label, and takes a series that lacks it. */
  boolean picksByLackOf(String label) {
    return rule != null && rule.match().labelNames().contains(label) && !requires(label);
  }

  boolean isGauge() {
    return type == SampleType.GAUGE || type == SampleType.DELTA_GAUGE;
  }

  boolean takesLargest() {
    return type == SampleType.GAUGE && rule != null && rule.gaugeValue() == GaugeValue.MAX;
  }

  /** Equal for outputs into which the router puts a sample only once. */
  List<Object> identity() {
    return List.of(name, type, aggregation, keepsListed, labels, interval, takesLargest());
  }

  String ruleName() {
    return rule == null ? "" : rule.name();
  }

  String description() {
    return rule != null ? describe(rule) : passes() ? "unmatched: pass" : "the default rollup";
  }

  static String describe(Rule rule) {
    return "rule \"" + rule.name() + '"';
  }

  Finding finding(Loss loss, String what, String detail, Fix fix) {
    return new Finding(Verdict.CHANGED, loss, ruleName(), description() + " " + what, detail, fix);
  }

  /** Has this output made with one more setting. */
  Fix setting(String setting) {
    return rule == null ? Fix.addRule(setting) : Fix.of("give " + description() + " " + setting);
  }

  /** Has the metric written as it came. */
  Fix passing(Config config) {
    if (rule == null) {
      return Fix.addRule("action: pass");
    }
    boolean alone = Names.listed(rule).filter(names -> names.size() == 1).isPresent();
    String undo = (alone ? "remove " : "keep the metric out of the match of ") + description();
    return config.unmatched() == Unmatched.PASS
        ? Fix.of(undo)
        : new Fix(undo + ", and add the rule", "action: pass");
  }
}
