package dev.weir.router.route.plan;

import dev.weir.common.config.Config;
import java.util.ArrayList;
import java.util.List;

/**
 * The rules in force, and the earlier versions that are recent enough to matter. Immutable.
 *
 * <p>A young counter counts in full on its first point. If a reload has only now sent it to some
 * output, that would be a spike, so each route says since when the series has had it.
 */
public final class RuleHistory {
  // Each version kept is one more evaluation of every series that the caches miss.
  private static final int MAX_GENERATIONS = 6;

  // Newest first.
  private final List<Generation> generations;
  // Whether a version that still matters had to be forgotten.
  private final boolean truncated;
  private final Vocabulary vocabulary;
  private final long expiryMillis;
  private final long nextChangeMillis;

  private RuleHistory(List<Generation> generations, boolean truncated) {
    this.generations = List.copyOf(generations);
    this.truncated = truncated;
    vocabulary = new Vocabulary(generations);
    expiryMillis = generations.get(0).index.nextExpiryMillis(Long.MIN_VALUE);
    int oldest = generations.size() - 1;
    long forgetMillis =
        oldest == 0 ? Long.MAX_VALUE : settledMillis(generations, truncated ? oldest : oldest - 1);
    nextChangeMillis = Math.min(expiryMillis, forgetMillis);
  }

  public static RuleHistory start(Config config, long nowMillis) {
    return new RuleHistory(List.of(new Generation(config, nowMillis, null)), false);
  }

  public RuleHistory reload(Config config, long nowMillis) {
    return at(nowMillis).followedBy(config, nowMillis).at(nowMillis);
  }

  /** The history once rules have ended and old versions have ceased to matter. */
  public RuleHistory at(long nowMillis) {
    RuleHistory history = this;
    while (nowMillis >= history.expiryMillis) {
      history = history.followedBy(current().config(), history.expiryMillis);
    }
    return nowMillis >= history.nextChangeMillis ? history.forgetSettled(nowMillis) : history;
  }

  /** When {@link #at} first gives another answer. */
  public long nextChangeMillis() {
    return nextChangeMillis;
  }

  public Generation current() {
    return generations.get(0);
  }

  /** Newest first. A generation's <i>age</i> is its index here. */
  public List<Generation> generations() {
    return generations;
  }

  /** The recipe's time for a route that every generation up to this age gives, and no older one. */
  public long sinceMillis(int age) {
    return age == generations.size() - 1 && !truncated ? 0 : generations.get(age).loadedMillis();
  }

  public Vocabulary vocabulary() {
    return vocabulary;
  }

  private RuleHistory followedBy(Config config, long nowMillis) {
    Generation next = new Generation(config, nowMillis, current());
    List<Generation> all = new ArrayList<>(generations);
    if (next.fingerprint() == current().fingerprint()) {
      all.remove(0);
    }
    all.add(0, next);
    return all.size() > MAX_GENERATIONS
        ? new RuleHistory(all.subList(0, MAX_GENERATIONS), true)
        : new RuleHistory(all, truncated);
  }

  private RuleHistory forgetSettled(long nowMillis) {
    int age = 0;
    while (age < generations.size() - 1 && nowMillis < settledMillis(generations, age)) {
      age++;
    }
    return new RuleHistory(generations.subList(0, age + 1), false);
  }

  /** By then no counter from before this generation is young, even in a point that comes late. */
  private static long settledMillis(List<Generation> generations, int age) {
    return generations.get(age).loadedMillis()
        + 2 * generations.get(0).config().staleAfter().toMillis();
  }
}
