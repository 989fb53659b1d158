package dev.weir.cli.tier;

import dev.weir.aggregator.engine.LimitReport;
import dev.weir.aggregator.engine.shed.PoolReport;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.metrics.StatsMeters;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Where an aggregator stands against its limits and pools, as metrics. */
final class LimitMetrics {
  private final SelfMetrics metrics;
  private final Supplier<LimitReport> report;

  private LimitMetrics(SelfMetrics metrics, Supplier<LimitReport> report) {
    this.metrics = metrics;
    this.report = report;
  }

  static void add(SelfMetrics metrics, Supplier<LimitReport> report) {
    new StatsMeters<>(metrics, report)
        .counter(
            "weir_overflow_samples_total",
            LimitReport::overflowSamples,
            "Samples that went to an overflow series.")
        .gauge("weir_series_memory_bytes", LimitReport::memoryBytes, "About what its series take.")
        .gauge("weir_series_max_memory_bytes", LimitReport::maxMemoryBytes, "What they may take.")
        .gauge("weir_pools_enforcing", r -> r.enforcing() ? 1 : 0, "0 in a dry run.");
    new LimitMetrics(metrics, report).addPools();
  }

  private void addPools() {
    byPool("weir_pool_series", "Series that a pool would write.", p -> p.wanted().series());
    byPool("weir_pool_shed_series", "Those of them that are shed.", p -> p.shed().series());
    byPool("weir_pool_share_series", "Its share, in series.", p -> p.allowance().series());
    byPool(
        "weir_pool_samples_per_second",
        "Samples that a pool would write.",
        p -> p.wanted().samplesPerSecond());
    byPool(
        "weir_pool_shed_samples_per_second",
        "Those of them that are shed.",
        p -> p.shed().samplesPerSecond());
    byPool(
        "weir_pool_share_samples_per_second",
        "Its share, in samples.",
        p -> p.allowance().samplesPerSecond());
  }

  private void byPool(String name, String help, ToDoubleFunction<PoolReport> figure) {
    metrics.gauges(
        name,
        help,
        "pool",
        () -> {
          Map<String, Double> values = new LinkedHashMap<>();
          report.get().pools().forEach(pool -> values.put(pool.name(), figure.applyAsDouble(pool)));
          return values;
        });
  }
}
