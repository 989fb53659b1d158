package dev.weir.router.route;

import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.rules.Rule;
import dev.weir.common.rules.Source;
import dev.weir.common.time.Clock;
import dev.weir.common.types.internal.TypeTable;
import dev.weir.common.warning.internal.Warnings;
import dev.weir.router.pods.PodDirectory;
import dev.weir.router.route.plan.RuleHistory;
import dev.weir.router.usage.UsageTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A router's rules, and what its threads have in common. Safe on any thread. A request is routed by
 * one version of the configuration from its beginning to its end.
 */
public final class Routing {
  /**
   * One version of the configuration.
   *
   * @param byRule the activity of each rule in the file, ended or not
   */
  record State(RuleHistory history, Map<String, RuleActivity> byRule) {
    /** By the positions of the rules in force. */
    List<RuleActivity> activities() {
      return history.current().rules().stream().map(this::activityOf).toList();
    }

    RuleActivity activityOf(Rule rule) {
      return Objects.requireNonNull(byRule.get(keyOf(rule)));
    }
  }

  final RouterCounters counters;
  final Announcements announcements = new Announcements();
  private final PodDirectory pods = new PodDirectory();
  private final TypeTable types = new TypeTable();
  private volatile State state;

  public Routing(Config config, Clock clock, Drops drops) {
    counters = new RouterCounters(clock, drops);
    state = stateOf(RuleHistory.start(config, clock.millis()), Map.of());
  }

  /** Takes effect with each thread's next request. */
  public synchronized void reload(Config config) {
    if (!config.equals(config())) {
      state = stateOf(state.history().reload(config, counters.clock.millis()), state.byRule());
    }
  }

  public Config config() {
    return state.history().current().config();
  }

  public PodDirectory pods() {
    return pods;
  }

  /** What this router has learned of metrics' types, from senders and from the cluster. */
  public TypeTable types() {
    return types;
  }

  public Warnings warnings() {
    return counters.drops.warnings();
  }

  public UsageTable usage() {
    return counters.usage;
  }

  public Ingest newIngest() {
    return new RoutingIngest(this);
  }

  /** The samples that well-formed requests have brought, whatever became of them. */
  public long receivedSamples(Source source) {
    return counters.received(source).sum();
  }

  /** One for each rule, in the order of the file. */
  public List<RuleReport> ruleReports() {
    State now = state;
    long nowMillis = counters.clock.millis();
    return now.history().current().config().rules().stream()
        .map(
            rule -> {
              RuleActivity activity = now.activityOf(rule);
              return new RuleReport(
                  rule,
                  nowMillis >= rule.untilMillis(),
                  activity.matchedSamples(),
                  activity.examples());
            })
        .toList();
  }

  State state(long nowMillis) {
    State now = state;
    return nowMillis < now.history().nextChangeMillis() ? now : advance(nowMillis);
  }

  private synchronized State advance(long nowMillis) {
    if (nowMillis >= state.history().nextChangeMillis()) {
      state = new State(state.history().at(nowMillis), state.byRule());
    }
    return state;
  }

  private static State stateOf(RuleHistory history, Map<String, RuleActivity> before) {
    Map<String, RuleActivity> byRule = new HashMap<>();
    for (Rule rule : history.current().config().rules()) {
      byRule.put(keyOf(rule), before.getOrDefault(keyOf(rule), new RuleActivity()));
    }
    return new State(history, byRule);
  }

  private static String keyOf(Rule rule) {
    return rule.name() + " " + rule.fingerprint();
  }
}
