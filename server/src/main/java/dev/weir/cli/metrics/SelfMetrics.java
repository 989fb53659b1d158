package dev.weir.cli.metrics;

import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.warning.internal.WarningKind;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * What {@code /metrics} serves. Values are read when scraped, so they cost the hot path nothing.
 */
public final class SelfMetrics {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  // Micrometer holds the source of a value weakly.
  private final List<DoubleSupplier> sources = new CopyOnWriteArrayList<>();

  /** Labels are given as name, value, name, value. */
  public void counter(String name, String help, DoubleSupplier value, String... labels) {
    sources.add(value);
    FunctionCounter.builder(name, value, DoubleSupplier::getAsDouble)
        .description(help)
        .tags(Tags.of(labels))
        .register(registry);
  }

  /** Labels are given as name, value, name, value. */
  public void gauge(String name, String help, DoubleSupplier value, String... labels) {
    sources.add(value);
    Gauge.builder(name, value, DoubleSupplier::getAsDouble)
        .description(help)
        .tags(Tags.of(labels))
        .register(registry);
  }

  /** A counter for each key of the map, whose keys may change between scrapes. */
  public void counters(String name, String help, String label, Supplier<Map<String, Long>> values) {
    registry
        .getPrometheusRegistry()
        .register(
            CounterWithCallback.builder()
                .name(name)
                .help(help)
                .labelNames(label)
                .callback(
                    out -> values.get().forEach((key, total) -> out.call((double) total, key)))
                .build());
  }

  /** A gauge for each value of one label; those may come and go. */
  public void gauges(String name, String help, String label, Supplier<Map<String, Double>> values) {
    gauges(
        name,
        help,
        List.of(label),
        () ->
            values.get().entrySet().stream()
                .collect(Collectors.toMap(next -> List.of(next.getKey()), Map.Entry::getValue)));
  }

  /** A gauge for each key of the map, which holds a value for each of the labels. */
  public void gauges(
      String name, String help, List<String> labels, Supplier<Map<List<String>, Double>> values) {
    registry
        .getPrometheusRegistry()
        .register(
            GaugeWithCallback.builder()
                .name(name)
                .help(help)
                .labelNames(labels.toArray(String[]::new))
                .callback(
                    out ->
                        values
                            .get()
                            .forEach((key, value) -> out.call(value, key.toArray(String[]::new))))
                .build());
  }

  /** Adds what every role reports. */
  public void addProcess(String version, Drops drops) {
    // Micrometer keeps the suffix of weir_build_info only when it is spelled with dots.
    gauge("weir.build.info", "Always 1.", () -> 1, "version", version);
    for (DropReason reason : DropReason.values()) {
      counter(
          "weir_dropped_samples_total",
          "Samples that will not reach the store.",
          () -> (double) drops.total(reason),
          "reason",
          reason.label());
    }
    for (WarningKind kind : WarningKind.values()) {
      counter(
          "weir_warnings_total",
          "Times that data was written which may not mean what it seems to.",
          () -> (double) drops.warnings().total(kind),
          "kind",
          kind.label());
    }
    ProcessMetrics.addTo(this);
  }

  /** In the Prometheus text format. */
  public String scrape() {
    return registry.scrape();
  }
}
