package dev.weir.router.route.internal.usage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.usage.Flow;
import dev.weir.common.usage.View;
import dev.weir.router.route.internal.decision.CurrentSeries;
import dev.weir.router.route.internal.decision.Decision;
import dev.weir.router.route.internal.decision.DecisionCache;
import dev.weir.router.route.internal.decision.Route;
import dev.weir.router.route.internal.decision.UsageEntry;
import dev.weir.router.route.plan.Generation;
import dev.weir.router.usage.FlowTally;
import dev.weir.router.usage.UsageTable;
import dev.weir.router.usage.ViewTally;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the selected series' tallies in the usage table. Allocates only to name a new one. */
final class FlowFinder {
  private final UsageTable table;
  private final Generation rules;
  private final CurrentSeries selected;
  private final DecisionCache decisions;
  private final Labels labels = new Labels();

  FlowFinder(UsageTable table, Generation rules, CurrentSeries selected, DecisionCache decisions) {
    this.table = table;
    this.rules = rules;
    this.selected = selected;
    this.decisions = decisions;
  }

  /** Fills in the decision's usage entry. */
  FlowTally flowOf(Decision decision) {
    UsageEntry usageEntry = decision.usageEntry;
    if (usageEntry.flow == null) {
      usageEntry.namelessKey = namelessKey(decision);
      usageEntry.key = Hashes.combine(usageEntry.namelessKey, selected.metric.hash);
    }
    FlowTally flow = table.find(usageEntry.key);
    if (flow == null && table.knock(usageEntry.key)) {
      flow = table.open(usageEntry.key, describe(decision, text(selected.metric.name)));
    }
    usageEntry.nameless = flow == null;
    if (flow == null) {
      flow = table.find(usageEntry.namelessKey);
    }
    if (flow == null) {
      flow =
          table.hasRoom()
              ? table.open(usageEntry.namelessKey, describe(decision, ""))
              : table.rest();
    }
    usageEntry.flow = flow;
    return flow;
  }

  @Nullable ViewTally viewOf(FlowTally flow, Route route, boolean nameless) {
    Recipe recipe = route.treatment().recipe;
    long interval =
        recipe.aggregation() == Aggregation.PASS ? View.PASSED : recipe.intervalMillis();
    interval = route.preview != 0 ? route.preview : interval;
    long key =
        Hashes.combine(
            Hashes.combine(recipe.rule().hashCode(), interval), nameless ? 0 : route.nameHash);
    ViewTally view = flow.view(key);
    if (view != null || !table.hasRoom()) {
      return view;
    }
    decisions.labelsOf(route, labels);
    String name = nameless ? "" : Objects.requireNonNullElse(labels.get(Labels.NAME), "");
    return table.open(flow, key, new View(recipe.rule(), name, interval));
  }

  private long namelessKey(Decision decision) {
    ByteWriter group = decision.usageEntry.group;
    long key = Hashes.combine(Hashes.of(selected.tenant), rules.fingerprint());
    key = Hashes.combine(key, Hashes.of(group.array(), 0, group.size()));
    key = Hashes.combine(key, decision.usageEntry.pool.hashCode());
    for (int i = 0; i < decision.ruleCount; i++) {
      key = Hashes.combine(key, ruleName(decision, i).hashCode());
    }
    return key;
  }

  private Flow describe(Decision decision, String metric) {
    List<String> matched =
        IntStream.range(0, decision.ruleCount).mapToObj(i -> ruleName(decision, i)).toList();
    return new Flow(
        new String(selected.tenant, UTF_8),
        metric,
        matched,
        decision.usageEntry.pool,
        text(decision.usageEntry.group),
        rules.fingerprint());
  }

  private String ruleName(Decision decision, int index) {
    return rules.rules().get(decisions.rulePosition(decision, index)).name();
  }

  private static String text(ByteWriter bytes) {
    return new String(bytes.array(), 0, bytes.size(), UTF_8);
  }
}
