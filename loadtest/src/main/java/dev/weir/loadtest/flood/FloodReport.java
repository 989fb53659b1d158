package dev.weir.loadtest.flood;

import dev.weir.loadtest.console.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * How the first series fared in a flood. A run in which a process died has no report.
 *
 * @param offered the new series of the flood
 * @param offeredAtOnce those within one stale_after, all of which would be in memory together
 * @param held the most series that the aggregators had together: outputs or inputs, whichever more
 * @param fullness the most that an aggregator used of its memory for series, from 0 to 1
 * @param storeFaults whatever a store would have refused of the first series
 */
record FloodReport(
    long offered,
    long offeredAtOnce,
    long held,
    double fullness,
    int kills,
    List<Total> totals,
    List<String> storeFaults) {
  // One flood is refused from 80%.
  private static final double FULL = 0.75;

  record Total(String points, long sent, double written) {}

  /** Empty if the run shows what it is meant to. */
  List<String> failures() {
    List<String> failures = new ArrayList<>(storeFaults);
    for (Total total : totals) {
      if (total.sent() == 0 || total.written() != (double) total.sent()) {
        failures.add("the first " + total.points() + " series are not exact");
      }
    }
    if (fullness < FULL) {
      failures.add("the memory never filled, so this shows nothing: raise --rate or --duration");
    }
    return failures;
  }

  String render() {
    var table = new Table(1);
    table.row("first series", "sent", "written");
    totals.forEach(total -> table.row(total.points(), total.sent(), total.written()));
    List<String> failures = failures();
    return String.format(
        Locale.ROOT,
        "%s%n%,d new series, %,d of them at a time: %.1f times the %,d that were held.%n"
            + "Memory for series was up to %.0f%% full. Aggregators were killed %d times, and no process died by itself.%n%s%n",
        table,
        offered,
        offeredAtOnce,
        (double) offeredAtOnce / (double) Math.max(1, held),
        held,
        100 * fullness,
        kills,
        failures.isEmpty() ? "Exact." : "FAILED: " + String.join("; ", failures) + ".");
  }
}
