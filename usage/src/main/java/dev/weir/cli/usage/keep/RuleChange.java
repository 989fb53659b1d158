package dev.weir.cli.usage.keep;

import dev.weir.cli.usage.book.MetricAccount;
import dev.weir.common.config.Config;
import dev.weir.common.rules.Rule;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The rules that a keeper's last reload added, changed or removed.
 *
 * @param formerRouting the fingerprint of the rules before it
 */
record RuleChange(long formerRouting, List<Rule> rules) {
  static final RuleChange NONE = new RuleChange(0, List.of());

  static RuleChange between(Config before, Config after, long nowMillis) {
    return new RuleChange(
        before.routingFingerprint(nowMillis),
        Stream.concat(onlyIn(before, after), onlyIn(after, before)).toList());
  }

  /** Whether the metric has had no sample since, though one of those rules seems to be for it. */
  boolean awaits(String name, MetricAccount metric) {
    if (metric.routing() != formerRouting) {
      return false;
    }
    String stem = name.replaceFirst("_(bucket|count|sum)$", "");
    return rules.stream()
        .anyMatch(
            rule ->
                metric.rules().contains(rule.name())
                    || (rule.match() + " ").contains("__name__:" + name + " ")
                    || rule.match().toString().contains("__name__:" + stem + "_{"));
  }

  private static Stream<Rule> onlyIn(Config one, Config other) {
    Set<Long> others = inForce(other).map(Rule::fingerprint).collect(Collectors.toSet());
    return inForce(one).filter(rule -> !others.contains(rule.fingerprint()));
  }

  private static Stream<Rule> inForce(Config config) {
    return config.rules().stream().filter(rule -> !rule.preview());
  }
}
