package dev.weir.aggregator.flush;

/**
 * What the series of one metric have in common. The engine keeps and reuses these.
 *
 * @param tenant empty for none
 * @param family the metric's name, without a classic histogram's suffixes
 */
public record SeriesInfo(String tenant, String family, Type type, String help, String unit) {
  /** As remote write's metadata has it. */
  public enum Type {
    COUNTER,
    GAUGE,
    HISTOGRAM,
    SUMMARY
  }
}
