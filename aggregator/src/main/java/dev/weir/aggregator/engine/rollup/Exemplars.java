package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.flush.SeriesWriter;

/** The exemplars that go with a sample. */
interface Exemplars {
  Exemplars NONE = (writer, above, upTo) -> {};

  /** Writes those whose value is in (above, upTo] to the open series. */
  void write(SeriesWriter writer, double above, double upTo);

  default void writeAll(SeriesWriter writer) {
    write(writer, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }
}
