package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.Measurements;

/** One statistic of all the measurements in a window. */
public final class Statistic extends WindowGauge<Measurements> {
  Statistic(boolean withQuantiles) {
    super(() -> new Measurements(withQuantiles));
  }

  @Override
  int entries(Measurements cell) {
    return cell.entries();
  }

  @Override
  void write(Closing window, Measurements cell) {
    if (!cell.isEmpty()) {
      writeGauge(window, cell.get(window.recipe().aggregation(), window.recipe().quantile()));
    }
  }
}
