package dev.weir.aggregator.engine.rollup;

/** The series in which classic histograms and summaries are written. */
enum Part {
  BUCKET("_bucket", "le"),
  COUNT("_count", ""),
  SUM("_sum", ""),
  QUANTILE("", "quantile");

  private final String suffix;
  private final String label;

  Part(String suffix, String label) {
    this.suffix = suffix;
    this.label = label;
  }

  /** What follows the metric's name. */
  String suffix() {
    return suffix;
  }

  /** The label that holds a bound or quantile; empty for none. */
  String label() {
    return label;
  }
}
