package dev.weir.common.rules;

import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import java.util.List;

/**
 * Finds the rules that apply to a series, previews included, in the order of the file. It belongs
 * to one thread, holds its answer until it is next asked, and allocates nothing.
 */
public final class RuleMatcher {
  private final List<Rule> rules;
  private final Condition[] conditions;
  private final IndexNode bySeries;
  private final IndexNode byMetric;
  private final Candidates candidates;
  private final int[] matched;

  RuleMatcher(List<Rule> rules, Condition[] conditions, IndexNode bySeries, IndexNode byMetric) {
    this.rules = rules;
    this.conditions = conditions;
    this.bySeries = bySeries;
    this.byMetric = byMetric;
    this.candidates = new Candidates(rules.size());
    this.matched = new int[rules.size()];
  }

  /**
   * Returns how many rules apply, judging {@code match}, {@code tenant}, {@code until} and the
   * labels that {@code by} requires.
   *
   * @param labels all that can be matched, {@code __name__} included
   * @param tenant empty for none
   * @param type as it was sent, before any rule's override
   */
  public int match(Labels labels, byte[] tenant, Source source, SampleType type, long nowMillis) {
    propose(bySeries, labels, tenant);
    int count = 0;
    for (int i = 0; i < candidates.size(); i++) {
      Condition condition = conditions[candidates.get(i)];
      if (condition.fitsMetric(labels, tenant, source, type, nowMillis)
          && condition.fitsOtherLabels(labels)) {
        insertInOrder(candidates.get(i), count++);
      }
    }
    return count;
  }

  /**
   * Like {@link #match}, but reads no label except {@code __name__}: the answer is every rule that
   * could apply to some series of this metric.
   */
  public int matchMetric(
      Labels labels, byte[] tenant, Source source, SampleType type, long nowMillis) {
    propose(byMetric, labels, tenant);
    int count = 0;
    for (int i = 0; i < candidates.size(); i++) {
      if (conditions[candidates.get(i)].fitsMetric(labels, tenant, source, type, nowMillis)) {
        insertInOrder(candidates.get(i), count++);
      }
    }
    return count;
  }

  /** Returns where in {@link RuleIndex#rules} the {@code n}th rule of the answer is. */
  public int position(int n) {
    return matched[n];
  }

  public Rule rule(int n) {
    return rules.get(matched[n]);
  }

  /** Returns how many rules had to be tried for the last answer. */
  int tried() {
    return candidates.size();
  }

  private void propose(IndexNode root, Labels labels, byte[] tenant) {
    candidates.clear();
    root.propose(labels, tenant, candidates);
  }

  private void insertInOrder(int position, int count) {
    int at = count;
    for (; at > 0 && matched[at - 1] > position; at--) {
      matched[at] = matched[at - 1];
    }
    matched[at] = position;
  }
}
