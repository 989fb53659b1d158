package dev.weir.common.rules;

import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The rules, arranged so that a series is tried against only the few that could match it. */
public final class RuleIndex {
  private final List<Rule> rules;
  private final Condition[] conditions;
  private final IndexNode bySeries;
  private final IndexNode byMetric;

  public RuleIndex(List<Rule> rules) {
    this.rules = List.copyOf(rules);
    this.conditions = rules.stream().map(Condition::new).toArray(Condition[]::new);
    this.bySeries = tree(filter -> true);
    this.byMetric =
        tree(
            filter ->
                filter.label().equals(Labels.NAME) || filter.label().equals(Condition.TENANT));
  }

  private IndexNode tree(Predicate<Filter> usable) {
    List<IndexBuilder.Entry> entries = new ArrayList<>();
    for (int position = 0; position < conditions.length; position++) {
      entries.add(
          IndexBuilder.entry(
              position, conditions[position].filters().stream().filter(usable).toList()));
    }
    return IndexBuilder.build(entries);
  }

  /** Returns the rules in the order of the file. */
  public List<Rule> rules() {
    return rules;
  }

  /** Returns a matcher for one thread. */
  public RuleMatcher newMatcher() {
    return new RuleMatcher(rules, conditions, bySeries, byMetric);
  }

  /**
   * Returns when the next rule ends, and so when cached matches go stale; else the largest long.
   */
  public long nextExpiryMillis(long nowMillis) {
    return rules.stream()
        .mapToLong(Rule::untilMillis)
        .filter(end -> end > nowMillis)
        .min()
        .orElse(Long.MAX_VALUE);
  }
}
