package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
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
final class Bookkeeper {
  /** The line of a series that is not counted. */
  static final int NO_LINE = -1;

  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);

  private final UsageTable table;
  private final Selection selected;
  private final Decisions decisions;
  private final FlowFinder finder;
  private final Journal journal;
  private final RecentKeys recentPoints = new RecentKeys();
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

  Bookkeeper(UsageTable table, Generation rules, Selection selected, Decisions decisions) {
    this.table = table;
    this.selected = selected;
    this.decisions = decisions;
    finder = new FlowFinder(table, rules, selected, decisions);
    journal = new Journal(table);
  }

  void begin() {
    request++;
    // What an abandoned request made recent never reached the table.
    abandoned += journal.begin() ? 1 : 0;
    salt = Hashes.combine(table.period(), abandoned);
    outputs = 0;
    outputsHash = 0;
  }

  /** Names an output of the series that is about to be booked. */
  void output(Route route, long identity) {
    if (outputs == routes.length) {
      routes = Arrays.copyOf(routes, 2 * outputs);
      identities = Arrays.copyOf(identities, 2 * outputs);
    }
    routes[outputs] = route;
    identities[outputs++] = identity;
    outputsHash += identity;
  }

  /** Counts the selected series, and returns the line for its samples. */
  int book(Decision decision, long seriesHash) {
    Booking booking = decision.booking;
    FlowTally flow = booking.flow;
    if (flow == null || booking.request != request || booking.nameless) {
      flow = open(decision);
    }
    journal.input(flow, seriesHash);
    long flowSalt = salt + booking.key + (booking.nameless ? 1 : 0);
    if (booking.sender != selected.sender.serial) {
      booking.sender = selected.sender.serial;
      bookValues(booking, flow, selected.sender);
    }
    if (recentPoints.add(Hashes.combine(flowSalt + outputsHash, selected.point.identity))) {
      bookValues(booking, flow, selected.point);
      bookOutputs(booking, flow, flowSalt);
    }
    outputs = 0;
    outputsHash = 0;
    if (table.live.wants(seriesHash)) {
      Series series = selected.series();
      table.live.offer(seriesHash, series.tenant, series.labels, series.source, series.type);
    }
    return booking.line;
  }

  void sample(int line) {
    if (line != NO_LINE) {
      journal.sample(line);
    }
  }

  /** A point on this line is so many series in a store. */
  void width(int line, int series) {
    if (line != NO_LINE) {
      journal.width(line, series);
    }
  }

  void publish() {
    journal.publish();
  }

  @SuppressWarnings("ReferenceEquality") // A tally has no equality but its identity.
  private FlowTally open(Decision decision) {
    Booking booking = decision.booking;
    FlowTally before = booking.flow;
    boolean holds = before != null && !before.isRetired() && !booking.nameless;
    FlowTally flow = before != null && holds ? before : finder.flowOf(decision);
    if (booking.request != request || flow != before) {
      booking.request = request;
      booking.line = journal.newLine(flow);
      booking.sender = -1;
    }
    return flow;
  }

  private void bookValues(Booking booking, FlowTally flow, LabelList list) {
    LabelRows rows = list.rows;
    for (int row = list.from; row < list.to && !booking.nameless; row++) {
      long key = salt + booking.key + rows.hash(row);
      int slot = (int) key & (recentValues.length - 1);
      if (recentValues[slot] != key) {
        recentValues[slot] = key;
        LabelName name = rows.name(row);
        journal.value(flow, name.hash, name.bytes(), name.offset(), name.length(), rows.hash(row));
      }
    }
  }

  private void bookOutputs(Booking booking, FlowTally flow, long flowSalt) {
    for (int i = 0; i < outputs; i++) {
      if (!recentOutputs.add(Hashes.combine(identities[i], flowSalt))) {
        continue;
      }
      ViewTally view = finder.viewOf(flow, routes[i], booking.nameless);
      if (view != null) {
        outputLabels.clear();
        if (!booking.nameless) {
          gatherControlled(routes[i]);
          gatherKept(routes[i].projection(), selected.sender);
          gatherKept(routes[i].projection(), selected.point);
        }
        journal.output(view, identities[i], outputLabels);
      }
    }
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
      if (Definer.keeps(projection, list.rows, row)) {
        LabelName name = list.rows.name(row);
        outputLabels.add(
            name.hash, name.bytes(), name.offset(), name.length(), list.rows.hash(row));
      }
    }
  }
}
