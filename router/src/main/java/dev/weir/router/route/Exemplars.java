package dev.weir.router.route;

import dev.weir.common.labels.Labels;
import dev.weir.router.route.plan.Losses;

/** Makes an exemplar's attributes into labels that a store accepts. */
final class Exemplars {
  // OpenMetrics' limit on all the names and values together. Bytes are never fewer than characters.
  private static final int MAX_BYTES = 128;

  private final ListBuilder builder;
  private final LabelList list;
  private final Faults faults;
  private final Labels labels = new Labels();

  Exemplars(LabelRows rows, Faults faults) {
    builder = new ListBuilder(rows);
    list = new LabelList(rows);
    this.faults = faults;
  }

  Attributes start() {
    return builder.startAfresh();
  }

  /** Where not all fit, only the computed labels are kept, since those are the trace's ids. */
  Labels finish() {
    builder.finish(list);
    if (collect(false) > MAX_BYTES && collect(true) > MAX_BYTES) {
      labels.clear();
    }
    return labels;
  }

  private int collect(boolean onlyComputed) {
    LabelRows rows = list.rows;
    int bytes = 0;
    labels.clear();
    for (int row = list.from; row < list.to; row++) {
      long found =
          rows.name(row).faults
              | faults.ofValue(rows.text(), rows.valueOffset(row), rows.valueLength(row));
      if ((found & Losses.REFUSALS) == 0 && (!onlyComputed || rows.is(row, Attributes.COMPUTED))) {
        rows.putInto(row, labels);
        bytes += rows.name(row).length() + rows.valueLength(row);
      }
    }
    return bytes;
  }
}
