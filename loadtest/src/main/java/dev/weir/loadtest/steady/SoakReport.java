package dev.weir.loadtest.steady;

import dev.weir.loadtest.console.Table;
import java.util.List;
import java.util.function.ToLongFunction;

/** Memory and disk over a soak whose total was right. */
record SoakReport(long series, long total, List<Reading> readings) {
  /** Resident memory at that moment, and the most on disk since the reading before. */
  record Reading(long seconds, long routerBytes, long aggregatorBytes, long diskBytes) {}

  String render() {
    var table = new Table(1);
    table.row("after", "router, MB", "aggregator, MB", "disk, MB");
    for (Reading reading : readings) {
      addPeaks(table, reading.seconds() + "s", List.of(reading));
    }
    int third = readings.size() / 3;
    if (third > 0) {
      table.row("");
      int last = readings.size() - third;
      addPeaks(table, "peak of the middle third", readings.subList(last - third, last));
      addPeaks(table, "peak of the last third", readings.subList(last, readings.size()));
    }
    return "%s\n%s input series at a time; %s sent and written.\n"
        .formatted(table, Table.format(series), Table.format(total));
  }

  private static void addPeaks(Table table, String title, List<Reading> span) {
    table.row(
        title,
        peakMegabytes(span, Reading::routerBytes),
        peakMegabytes(span, Reading::aggregatorBytes),
        peakMegabytes(span, Reading::diskBytes));
  }

  private static long peakMegabytes(List<Reading> span, ToLongFunction<Reading> bytes) {
    return span.stream().mapToLong(bytes).max().orElseThrow() >> 20;
  }
}
