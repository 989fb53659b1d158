package dev.weir.router.route.plan;

import dev.weir.common.config.Config;
import dev.weir.common.config.Unmatched;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.FirstSample;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ZeroInjection;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.rules.Action;
import dev.weir.common.rules.Aggregate;
import dev.weir.common.rules.GaugeValue;
import dev.weir.common.rules.GraphitePath;
import dev.weir.common.rules.NameTemplate;
import dev.weir.common.rules.Rule;
import java.time.Duration;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A rule, or what is done where none applies, with its gaps filled from the configuration. */
public final class RulePlan {
  private final @Nullable Rule rule;
  private final boolean passes;
  private final String description;
  private final List<NameTemplate> names;
  private final @Nullable GraphitePath replacedPath;
  private final Projection projection;
  private final Projection bucketProjection;
  private final Duration interval;
  private final Duration flushDelay;
  private final String definition;
  private final long loadedMillis;

  /** {@code loadedAt} tells when a plan with some {@link #definition} was first loaded. */
  RulePlan(@Nullable Rule rule, Config config, ToLongFunction<String> loadedAt) {
    this.rule = rule;
    passes = rule == null ? config.unmatched() == Unmatched.PASS : rule.action() != Action.ROLLUP;
    String ofDefault = passes ? "unmatched: pass" : "the default rollup";
    description = rule == null ? ofDefault : "rule \"" + rule.name() + '"';
    names = rule == null ? List.of(NameTemplate.KEEP) : rule.outputNames();
    replacedPath =
        rule == null || rule.graphiteReplace().isEmpty()
            ? null
            : new GraphitePath(rule.graphiteReplace());
    projection = passes ? Projection.ALL : projectionOf(rule, config);
    bucketProjection = projection.keepingBuckets();
    interval = rule == null ? config.interval() : rule.interval().orElse(config.interval());
    flushDelay = config.flushDelay(interval);
    long fingerprint = rule == null ? 0 : rule.fingerprint();
    definition =
        List.of(description, fingerprint, projection.key(), interval, flushDelay).toString();
    loadedMillis = loadedAt.applyAsLong(definition);
  }

  private static Projection projectionOf(@Nullable Rule rule, Config config) {
    if (rule == null) {
      return Projection.without(config.dropLabels());
    }
    return rule.by()
        .map(Projection::by)
        .orElseGet(() -> Projection.without(rule.without().orElse(config.dropLabels())));
  }

  /** Names the plan in a message. */
  public String description() {
    return description;
  }

  /** Equal for plans that do the same under the same name. */
  public String definition() {
    return definition;
  }

  /** Whether the user chose the aggregate, and did not leave it to the type. */
  public boolean statesAggregate() {
    return rule != null && !rule.aggregates().isEmpty();
  }

  public boolean statesType() {
    return rule != null && rule.type().isPresent();
  }

  long loadedMillis() {
    return loadedMillis;
  }

  /** One name for each output of a series. */
  List<NameTemplate> names() {
    return names;
  }

  /** What stands in for a Graphite series' name, if the rule replaces parts of its path. */
  @Nullable GraphitePath replacedPath() {
    return replacedPath;
  }

  List<RelabelStep> relabelConfigs() {
    return rule == null ? List.of() : rule.relabelConfigs();
  }

  List<RelabelStep> outputRelabelConfigs() {
    return rule == null ? List.of() : rule.outputRelabelConfigs();
  }

  Projection projection(boolean ofBuckets) {
    return ofBuckets ? bucketProjection : projection;
  }

  /** The recipe of one of the outputs, for samples that were sent as this type. */
  Recipe recipe(int output, SampleType sent) {
    SampleType type = rule == null ? sent : rule.typeOf(sent);
    Aggregate aggregate = aggregate(output, type);
    return new Recipe(
        rule == null ? "" : rule.name(),
        type,
        aggregate.aggregation(),
        aggregate.quantile(),
        interval.toMillis(),
        flushDelay.toMillis(),
        rule == null ? ZeroInjection.DELAYED : rule.zeroInjection(),
        rule == null ? FirstSample.AUTO : rule.firstSample(),
        rule != null && rule.gaugeValue() == GaugeValue.MAX,
        loadedMillis,
        0);
  }

  private Aggregate aggregate(int output, SampleType type) {
    if (passes) {
      return new Aggregate("pass", Aggregation.PASS, 0);
    }
    return rule == null || rule.aggregates().isEmpty()
        ? new Aggregate("default", Aggregation.defaultFor(type), 0)
        : rule.aggregates().get(output);
  }
}
