package dev.weir.cli.metrics;

import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Publishes the fields of a component's statistics record. */
public final class StatsMeters<T> {
  private final SelfMetrics metrics;
  private final Supplier<T> stats;
  private final String[] labels;

  /** Labels are given as name, value, name, value. */
  public StatsMeters(SelfMetrics metrics, Supplier<T> stats, String... labels) {
    this.metrics = metrics;
    this.stats = stats;
    this.labels = labels.clone();
  }

  public StatsMeters<T> counter(String name, ToDoubleFunction<T> field, String help) {
    metrics.counter(name, help, () -> field.applyAsDouble(stats.get()), labels);
    return this;
  }

  public StatsMeters<T> gauge(String name, ToDoubleFunction<T> field, String help) {
    metrics.gauge(name, help, () -> field.applyAsDouble(stats.get()), labels);
    return this;
  }
}
