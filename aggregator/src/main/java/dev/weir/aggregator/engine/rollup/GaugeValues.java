package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.Measurements;
import dev.weir.aggregator.engine.cell.QuantileSketch;
import dev.weir.common.frame.Aggregation;
import java.util.Arrays;

/** One value from each series of a gauge, and their statistic. Every one is exact. */
final class GaugeValues {
  private final Measurements moments = new Measurements(false);
  private double[] values = new double[16];
  private int size;

  void clear() {
    moments.clear();
    size = 0;
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(double value, long timeNanos) {
    moments.record(value, 1, timeNanos);
    if (size == values.length) {
      values = Arrays.copyOf(values, 2 * size);
    }
    values[size++] = value;
  }

  double get(Aggregation aggregation, double quantile) {
    if (aggregation != Aggregation.QUANTILE) {
      return moments.get(aggregation, quantile);
    }
    Arrays.sort(values, 0, size);
    int rank = (int) Math.ceil(QuantileSketch.rank(quantile, size));
    return values[Math.max(1, Math.min(size, rank)) - 1];
  }
}
