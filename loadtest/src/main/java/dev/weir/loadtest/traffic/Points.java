package dev.weir.loadtest.traffic;

import java.util.Locale;

/** What a generated metric's points are. Each kind has names of its own, to be added up apart. */
public enum Points {
  COUNTER("work_", "_total", 1),
  DELTA("steps_", "_total", 1),
  /** Cumulative and exponential; each report adds one observation to every bucket. */
  HISTOGRAM("latency_", "", Points.BUCKETS);

  static final int BUCKETS = 20;

  private final String prefix;
  private final String suffix;
  private final int growthPerReport;

  Points(String prefix, String suffix, int growthPerReport) {
    this.prefix = prefix;
    this.suffix = suffix;
    this.growthPerReport = growthPerReport;
  }

  public String prefix() {
    return prefix;
  }

  /** Whether a stored metric holds this kind's total: of a split histogram, only the count does. */
  public boolean isTotal(String storedName) {
    return storedName.startsWith(prefix)
        && !storedName.endsWith("_sum")
        && !storedName.endsWith("_bucket");
  }

  String metricName(int index) {
    return prefix + index + suffix;
  }

  int growthPerReport() {
    return growthPerReport;
  }

  /** As on the command line. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
