package dev.weir.loadtest.demo;

import dev.weir.loadtest.console.Table;
import dev.weir.loadtest.sink.Ledger;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/** Sets what the shop counted beside what reached the store. */
final class Scoreboard {
  private final ToIntFunction<ShopMetric> sent;
  private final RawSeries raw;
  private final Ledger store;

  Scoreboard(ToIntFunction<ShopMetric> sent, RawSeries raw, Ledger store) {
    this.sent = sent;
    this.raw = raw;
    this.store = store;
  }

  boolean isExact() {
    return store.faults().isEmpty() && Arrays.stream(ShopMetric.values()).allMatch(this::matches);
  }

  String render() {
    var table = new Table(2);
    table.row("metric", "sent as", "series in", "out", "total sent", "written");
    long seriesIn = 0;
    for (ShopMetric metric : ShopMetric.values()) {
      seriesIn += raw.count(metric.instrument);
      table.row(
          metric.storedName,
          metric.source,
          raw.count(metric.instrument),
          store.seriesCount(metric.storedName::equals),
          sent.applyAsInt(metric),
          store.increase(metric.storedName),
          matches(metric) ? "" : "WRONG");
    }
    return String.join("\n", table.toString(), verdict(seriesIn), sparseCounter());
  }

  private boolean matches(ShopMetric metric) {
    return store.increase(metric.storedName) == sent.applyAsInt(metric);
  }

  private String verdict(long seriesIn) {
    var text =
        new StringBuilder(
            "%s series in, %s series out. "
                .formatted(Table.format(seriesIn), Table.format(store.seriesCount(name -> true))));
    text.append(isExact() ? "Every total is exact.\n" : "The rollups are NOT what was sent.\n");
    store.faults().forEach(fault -> text.append("  The store saw ").append(fault).append('\n'));
    return text.toString();
  }

  private String sparseCounter() {
    ShopMetric failures = ShopMetric.FAILURES;
    var table = new Table(1);
    table.row("payments that failed", sent.applyAsInt(failures));
    table.row("increase() over the pods' own series", raw.increase(failures.instrument));
    table.row("increase() over Weir's rollup", store.increase(failures.storedName));
    return """
        A pod's failure counter first appears at 1, and increase() cannot see that step.
        Weir writes a zero first, so an alert on a rare event fires:

        """
        + table;
  }
}
