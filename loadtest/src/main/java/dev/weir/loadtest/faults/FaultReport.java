package dev.weir.loadtest.faults;

import dev.weir.loadtest.console.Table;
import java.util.List;
import java.util.Map;

/**
 * What was sent beside what was written, fault by fault.
 *
 * @param refusals what a store would have refused
 * @param drops the drop counters of the processes that were running at the end
 */
record FaultReport(List<Row> faults, List<String> refusals, Map<String, Double> drops) {
  /** The totals of one kind of point, from the start of the run until after this fault. */
  record Row(String fault, String points, long resends, long sent, double written) {
    boolean exact() {
      return written == (double) sent;
    }
  }

  boolean exact() {
    return refusals.isEmpty() && faults.stream().allMatch(Row::exact);
  }

  String render() {
    var table = new Table(2);
    table.row("after", "points", "requests resent", "sent", "written");
    for (Row row : faults) {
      String mark = row.exact() ? "" : "WRONG";
      table.row(row.fault(), row.points(), row.resends(), row.sent(), row.written(), mark);
    }
    var text = new StringBuilder(table + "\n");
    refusals.forEach(refusal -> text.append("The store saw ").append(refusal).append('\n'));
    drops.forEach((series, count) -> text.append(series + " " + Table.format(count) + "\n"));
    return text + (exact() ? "Every total is exact.\n" : "The rollups are NOT what was sent.\n");
  }
}
