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

/**
 * Counts the series that one thread routes. A series costs one journal entry and one look at the
 * recent keys; labels are read only when its point or its outputs are new to the period.
 */
public final class UsageRecorder {
  /** The line of a series that is not counted. */
  public static final int NO_LINE = -1;

  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  // Where points name their pod, or series are passed, there is a key for each series. The threads
  // divide the series between them, and so the memory.
  private static final int MAX_RECENT_POINTS =
      Heap.scaled(1 << 21) / Math.max(2, Runtime.getRuntime().availableProcessors());

  private final UsageTable table;
  private final CurrentSeries selected;
  private final DecisionCache decisions;
  private final FlowFinder finder;
  private final Journal journal;
  private final RecentKeys recentPoints = new RecentKeys(MAX_RECENT_POINTS);
  private final RecentKeys recentOutputs = new RecentKeys();
  // Most labels of a new point are those of its neighbours. Small enough for the nearest cache.
  private final long[] recentValues = new long[1024];
  private final OutputLabels outputLabels = new OutputLabels();
  private final Labels controlled = new Labels();
  private Route[] routes = new Route[4];
  private long[] identities = new long[4];
  private int outputs;
  private long outputsHash;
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
    outputsHash = 0;
  }

  /** Names an output of the series that is about to be booked. */
  public void output(Route route, long identity) {
    if (outputs == routes.length) {
      routes = Arrays.copyOf(routes, 2 * outputs);
      identities = Arrays.copyOf(identities, 2 * outputs);
    }
    routes[outputs] = route;
    identities[outputs++] = identity;
    outputsHash += identity;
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
    if (usageEntry.sender != selected.sender.serial) {
      usageEntry.sender = selected.sender.serial;
      bookValues(usageEntry, flow, selected.sender);
    }
    if (recentPoints.add(Hashes.combine(flowSalt + outputsHash, selected.point.identity))) {
      bookValues(usageEntry, flow, selected.point);
      bookOutputs(usageEntry, flow, flowSalt);
    }
    for (int i = 0; i < decision.previewCount && !usageEntry.nameless; i++) {
      bookPreview(decisions.previewRoute(decision, i), flow, flowSalt);
    }
    outputs = 0;
    outputsHash = 0;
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
    }
    return flow;
  }

  private void bookValues(UsageEntry usageEntry, FlowTally flow, LabelList list) {
    LabelRows rows = list.rows;
    for (int row = list.from; row < list.to && !usageEntry.nameless; row++) {
      long key = salt + usageEntry.key + rows.hash(row);
      int slot = (int) key & (recentValues.length - 1);
      if (recentValues[slot] != key) {
        recentValues[slot] = key;
        LabelName name = rows.name(row);
        journal.value(flow, name.hash, name.bytes(), name.offset(), name.length(), rows.hash(row));
      }
    }
  }

  private void bookOutputs(UsageEntry usageEntry, FlowTally flow, long flowSalt) {
    for (int i = 0; i < outputs; i++) {
      if (!recentOutputs.add(Hashes.combine(identities[i], flowSalt))) {
        continue;
      }
      ViewTally view = finder.viewOf(flow, routes[i], usageEntry.nameless);
      if (view != null) {
        outputLabels.clear();
        if (!usageEntry.nameless) {
          gather(routes[i]);
        }
        journal.output(view, identities[i], outputLabels);
      }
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
    if (!route.hasLabels) {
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
