package dev.weir.aggregator.flush;

import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;

/**
 * Takes samples, oldest first for each series. A series may be opened several times in one flush,
 * always on the same writer. Arguments are valid during the call only.
 */
public interface SeriesWriter {
  /** The NaN that ends a series, as a sample's value or a histogram's sum. Compare by bits. */
  long STALE_BITS = 0x7ff0000000000002L;

  /**
   * Opens a series.
   *
   * @param labels holds all its labels from {@code offset} on, as {@link Labels#encode} writes them
   * @param startMillis when a counter or histogram was 0; 0 if unknown. A sample with this very
   *     time is what the series grows from, and is sent again if the store refuses it
   */
  void series(SeriesInfo info, byte[] labels, int offset, int length, long startMillis);

  void sample(long timeMillis, double value);

  /** A native histogram, with OTLP's bucket indexes and a scale from -4 to 8. */
  void histogram(long timeMillis, HistogramPoint point);

  /** A stale marker, of the kind that suits the series. */
  void stale(long timeMillis, boolean histogram);

  /** Follows a sample of the open series. */
  void exemplar(long timeMillis, double value, byte[] labels, int offset, int length);
}
