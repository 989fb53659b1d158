package dev.weir.router.route.internal.usage;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.memory.internal.Heap;
import dev.weir.router.route.internal.decision.CurrentSeries;
import dev.weir.router.route.internal.decision.Decision;
import dev.weir.router.route.internal.decision.DecisionCache;
import dev.weir.router.route.internal.decision.OutputEncoder;
import dev.weir.router.route.internal.decision.Route;
import dev.weir.router.route.internal.decision.UsageEntry;
import dev.weir.router.route.internal.labels.Definition;
import dev.weir.router.route.internal.labels.LabelList;
import dev.weir.router.route.internal.labels.LabelName;
import dev.weir.router.route.internal.labels.LabelRows;
import dev.weir.router.route.plan.Generation;
import dev.weir.router.route.plan.Projection;
import dev.weir.router.route.plan.Series;
import dev.weir.router.usage.FlowTally;
import dev.weir.router.usage.Journal;
import dev.weir.router.usage.OutputLabels;
import dev.weir.router.usage.RecentKeys;
import dev.weir.router.usage.UsageTable;
import dev.weir.router.usage.ViewTally;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Counts the series that one thread routes. A series costs one journal entry and one look at the
 * recent outputs. Its labels are read only if its output is new to the period, or if those that the
 * output loses differ from the series before.
 */
public final class UsageRecorder {
  /** The line of a series that is not counted. */
  public static final int NO_LINE = -1;

  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  // Where series are passed, there is a key for each series. The threads
  // divide the series between them, and so the memory.
  private static final int MAX_RECENT_OUTPUTS =
      Heap.scaled(1 << 21) / Math.max(2, Runtime.getRuntime().availableProcessors());

  private final UsageTable table;
  private final CurrentSeries selected;
  private final DecisionCache decisions;
  private final FlowFinder finder;
  private final Journal journal;
  private final RecentKeys recentOutputs = new RecentKeys(MAX_RECENT_OUTPUTS);
  // Most labels of a point are those of its neighbours. Small enough for a near cache.
  private final long[] recentValues = new long[4096];
  private final OutputLabels outputLabels = new OutputLabels();
  private final Labels controlled = new Labels();
  private Route[] routes = new Route[4];
  private long[] identities = new long[4];
  private int outputs;
  // The hash of the point's labels that its first output keeps.
  private long keptHash;
  private long request;
  private long abandoned;
  private long salt;

  public UsageRecorder(
      UsageTable table, Generation rules, CurrentSeries selected, DecisionCache decisions) {
    this.table = table;
    this.selected = selected;
    this.decisions = decisions;
    finder = new FlowFinder(table, rules, selected, decisions);
    journal = new Journal(table);
  }

  public void begin() {
    request++;
    // What an abandoned request made recent never reached the table.
    abandoned += journal.begin() ? 1 : 0;
    salt = Hashes.combine(table.period(), abandoned);
    outputs = 0;
    keptHash = 0;
  }

  /** Names an output of the series that is about to be booked. */
  public void output(Route route, long identity, Definition labelSet) {
    if (outputs == routes.length) {
      routes = Arrays.copyOf(routes, 2 * outputs);
      identities = Arrays.copyOf(identities, 2 * outputs);
    }
    routes[outputs] = route;
    identities[outputs++] = identity;
    keptHash = outputs == 1 ? labelSet.identity : keptHash;
  }

  /** Counts the selected series, and returns the line for its samples. */
  public int book(Decision decision, long seriesHash) {
    UsageEntry usageEntry = decision.usageEntry;
    FlowTally flow = usageEntry.flow;
    if (flow == null || usageEntry.request != request || usageEntry.nameless) {
      flow = open(decision);
    }
    journal.input(flow, seriesHash);
    long flowSalt = salt + usageEntry.key + (usageEntry.nameless ? 1 : 0);
    // The labels of an output were counted along with it.
    boolean fresh = bookOutputs(usageEntry, flow, flowSalt);
    Projection counted = fresh || outputs == 0 ? null : routes[0].projection();
    if (fresh || usageEntry.sender != selected.sender.serial) {
      usageEntry.sender = selected.sender.serial;
      bookValues(usageEntry, flow, selected.sender, counted);
    }
    long lostHash = selected.point.labelsHash - keptHash;
    if (fresh || lostHash != usageEntry.lostHash) {
      usageEntry.lostHash = lostHash;
      bookValues(usageEntry, flow, selected.point, counted);
    }
    for (int i = 0; i < decision.previewCount && !usageEntry.nameless; i++) {
      bookPreview(decisions.previewRoute(decision, i), flow, flowSalt);
    }
    outputs = 0;
    keptHash = 0;
    if (table.live.wants(seriesHash)) {
      Series series = selected.series();
      table.live.offer(seriesHash, series.tenant, series.labels, series.source, series.type);
    }
    return usageEntry.line;
  }

  public void sample(int line) {
    if (line != NO_LINE) {
      journal.sample(line);
    }
  }

  /** A point on this line is so many series in a store. */
  public void width(int line, int series) {
    if (line != NO_LINE) {
      journal.width(line, series);
    }
  }

  public void publish() {
    journal.publish();
  }

  @SuppressWarnings("ReferenceEquality") // A tally has no equality but its identity.
  private FlowTally open(Decision decision) {
    UsageEntry usageEntry = decision.usageEntry;
    FlowTally before = usageEntry.flow;
    boolean holds = before != null && !before.isRetired() && !usageEntry.nameless;
    FlowTally flow = before != null && holds ? before : finder.flowOf(decision);
    if (usageEntry.request != request || flow != before) {
      usageEntry.request = request;
      usageEntry.line = journal.newLine(flow);
      journal.type(usageEntry.line, selected.metric.type);
      usageEntry.sender = -1;
      usageEntry.lostHash = 0;
    }
    return flow;
  }

  /** Passes over the labels that {@code counted} keeps. */
  private void bookValues(
      UsageEntry usageEntry, FlowTally flow, LabelList list, @Nullable Projection counted) {
    LabelRows rows = list.rows;
    for (int row = list.from; row < list.to && !usageEntry.nameless; row++) {
      long key = salt + usageEntry.key + rows.hash(row);
      int slot = (int) key & (recentValues.length - 1);
      if (recentValues[slot] != key
          && (counted == null || !OutputEncoder.keeps(counted, rows, row))) {
        recentValues[slot] = key;
        LabelName name = rows.name(row);
        journal.value(flow, name.hash, name.bytes(), name.offset(), name.length(), rows.hash(row));
      }
    }
  }

  /** Returns whether any was new. */
  private boolean bookOutputs(UsageEntry usageEntry, FlowTally flow, long flowSalt) {
    boolean anyNew = false;
    for (int i = 0; i < outputs; i++) {
      if (recentOutputs.add(Hashes.combine(identities[i], flowSalt))) {
        anyNew = true;
        bookOutput(flow, routes[i], identities[i], usageEntry.nameless);
      }
    }
    return anyNew;
  }

  private void bookOutput(FlowTally flow, Route route, long identity, boolean nameless) {
    ViewTally view = finder.viewOf(flow, route, nameless);
    if (view != null) {
      outputLabels.clear();
      if (!nameless) {
        gather(route);
      }
      journal.output(view, identity, outputLabels);
    }
  }

  /** Nothing is written for a preview, so its output's identity has to be worked out here. */
  private void bookPreview(Route route, FlowTally flow, long flowSalt) {
    outputLabels.clear();
    gather(route);
    long identity = Hashes.combine(Hashes.of(selected.tenant), route.nameHash) + outputLabels.sum();
    if (recentOutputs.add(Hashes.combine(identity, flowSalt + route.preview))) {
      ViewTally view = finder.viewOf(flow, route, false);
      if (view != null) {
        journal.output(view, identity, outputLabels);
      }
    }
  }

  private void gather(Route route) {
    gatherControlled(route);
    gatherKept(route.projection(), selected.sender);
    gatherKept(route.projection(), selected.point);
  }

  private void gatherControlled(Route route) {
    if (!route.hasLabels()) {
      return;
    }
    decisions.labelsOf(route, controlled);
    byte[] bytes = controlled.bytes();
    for (int i = 0; i < controlled.size(); i++) {
      if (!controlled.nameIs(i, NAME)) {
        int at = controlled.nameOffset(i);
        long name = Hashes.of(bytes, at, controlled.nameLength(i));
        long value = Hashes.of(bytes, controlled.valueOffset(i), controlled.valueLength(i));
        outputLabels.add(name, bytes, at, controlled.nameLength(i), Hashes.combine(name, value));
      }
    }
  }

  private void gatherKept(Projection projection, LabelList list) {
    for (int row = list.from; row < list.to; row++) {
      if (OutputEncoder.keeps(projection, list.rows, row)) {
        LabelName name = list.rows.name(row);
        outputLabels.add(
            name.hash, name.bytes(), name.offset(), name.length(), list.rows.hash(row));
      }
    }
  }
}
