package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.Members;

/** The number of distinct members in a window. */
public final class SetSize extends WindowGauge<Members> {
  SetSize() {
    super(Members::new);
  }

  @Override
  int entries(Members cell) {
    return cell.entries();
  }

  @Override
  void write(Closing window, Members cell) {
    writeGauge(window, cell.count());
  }
}
