package dev.weir.router.route.plan;

import dev.weir.common.config.Config;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.relabel.LabelDeriver;
import dev.weir.common.rules.Rule;
import dev.weir.common.rules.RuleIndex;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One version of the rules, which lasts until a reload changes them or one of them ends. */
public final class Generation {
  final RuleIndex index;
  final LabelDeriver deriver;
  final RulePlan defaultPlan;
  final Labels externalLabels = new Labels();

  /** The labels that the configuration sets by name, which are therefore never hidden. */
  final Labels targets = new Labels();

  private final Config config;
  private final List<RulePlan> plans;
  private final long fingerprint;
  private final long loadedMillis;

  /** What is as it was in {@code before} keeps the time at which it was first loaded. */
  Generation(Config config, long nowMillis, @Nullable Generation before) {
    this.config = config;
    index =
        new RuleIndex(
            config.rules().stream().filter(rule -> nowMillis < rule.untilMillis()).toList());
    deriver = new LabelDeriver(config.derivedLabels());
    Map<String, Long> loaded = before == null ? Map.of() : before.loadedByDefinition();
    ToLongFunction<String> loadedAt = definition -> loaded.getOrDefault(definition, nowMillis);
    plans = index.rules().stream().map(rule -> new RulePlan(rule, config, loadedAt)).toList();
    defaultPlan = new RulePlan(null, config, loadedAt);
    fingerprint = config.routingFingerprint(nowMillis);
    loadedMillis =
        before != null && before.fingerprint == fingerprint ? before.loadedMillis : nowMillis;
    config.externalLabels().forEach(externalLabels::put);
    Stream.concat(
            config.relabelConfigs().stream(),
            index.rules().stream().flatMap(rule -> rule.relabelConfigs().stream()))
        .filter(Vocabulary::setsTarget)
        .forEach(step -> targets.put(step.targetLabel(), "target"));
    config.derivedLabels().stream()
        .map(DerivedLabel::label)
        .forEach(name -> targets.put(name, "target"));
  }

  private Map<String, Long> loadedByDefinition() {
    Map<String, Long> loaded = new HashMap<>();
    plans.forEach(plan -> loaded.put(plan.definition(), plan.loadedMillis()));
    loaded.put(defaultPlan.definition(), defaultPlan.loadedMillis());
    return loaded;
  }

  public Config config() {
    return config;
  }

  /** The rules that have not ended. A rule's <i>position</i> is its index here. */
  public List<Rule> rules() {
    return index.rules();
  }

  public RulePlan plan(int position) {
    return plans.get(position);
  }

  /** Equal in every process whose rules give every series the same outputs. */
  public long fingerprint() {
    return fingerprint;
  }

  /** When rules with this fingerprint came into force. */
  public long loadedMillis() {
    return loadedMillis;
  }
}
