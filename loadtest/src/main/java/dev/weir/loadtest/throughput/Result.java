package dev.weir.loadtest.throughput;

import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What one target cost in one run whose totals were right. A part that it lacks is null.
 *
 * @param total what was sent and, equally, written, warm-up included
 * @param samplesPerCpuSecond over both tiers
 * @param bytesPerSeries how far the aggregators' resident memory grew from idle, by input series
 * @param flushLagMillis from the end of a window until its sample reached the store
 */
record Result(
    String product,
    long series,
    long outputs,
    long total,
    long samples,
    long resends,
    double samplesPerSecond,
    double samplesPerCpuSecond,
    @Nullable Tier router,
    Tier aggregator,
    double bytesPerSeries,
    @Nullable Spread acknowledgementMillis,
    @Nullable Spread flushLagMillis) {

  /** All the processes of a tier together. */
  record Tier(double cpuSeconds, double samplesPerCpuSecond, long peakResidentBytes) {}

  record Spread(double median, double p99) {
    /** Null if nothing was recorded. */
    static @Nullable Spread of(Histogram values, double unitsPerMilli) {
      return values.getTotalCount() == 0
          ? null
          : new Spread(
              (double) values.getValueAtPercentile(50) / unitsPerMilli,
              (double) values.getValueAtPercentile(99) / unitsPerMilli);
    }
  }
}
