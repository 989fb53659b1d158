package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.ExponentialBuckets;
import dev.weir.aggregator.flush.SeriesWriter;

/** Measurements and exponential histograms, merged into one native histogram. */
public final class NativeHistogram extends HistogramTotal<ExponentialBuckets> {
  NativeHistogram() {
    super(ExponentialBuckets::new);
  }

  @Override
  void write(Closing window, long timeMillis, Exemplars exemplars) {
    total.copyTo(window.point);
    SeriesWriter writer = window.open(startMillis());
    writer.histogram(timeMillis, window.point);
    exemplars.writeAll(writer);
  }

  @Override
  void writeMarkers(Closing window, long timeMillis) {
    window.open(0).stale(timeMillis, true);
  }
}
