package dev.weir.cli.tier;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.usage.UnavailableException;
import dev.weir.cli.usage.report.Figures;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.send.Keepers;
import dev.weir.common.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;

/** The cluster's usage as metrics: the total, and the largest few of each kind. */
final class UsageMetrics {
  private static final int LARGEST = 20;
  private static final int LABELS_OF_METRIC = 3;
  private static final long FRESH_MILLIS = 1_000;
  // A scrape must not fail because a keeper hangs.
  private static final long WAIT_MILLIS = 1_000;
  private static final ThreadFactory THREADS =
      new ThreadFactoryBuilder().setNameFormat("weir-usage-scrape").setDaemon(true).build();

  private final Keepers keepers;
  private final Clock clock;
  private CompletableFuture<Optional<Report>> asking =
      CompletableFuture.completedFuture(Optional.empty());
  private Optional<Report> newest = Optional.empty();
  private long answeredMillis;

  private UsageMetrics(Keepers keepers, Clock clock) {
    this.keepers = keepers;
    this.clock = clock;
  }

  static void add(SelfMetrics metrics, Keepers keepers, Clock clock) {
    UsageMetrics usage = new UsageMetrics(keepers, clock);
    usage.add(metrics, "weir_usage_input_series", "Active input series.", Figures::inputSeries);
    usage.add(metrics, "weir_usage_output_series", "Active output series.", Figures::outputSeries);
    usage.add(
        metrics,
        "weir_usage_input_samples_per_second",
        "Samples received, over the last minute.",
        Figures::inputSamplesPerSecond);
    usage.add(
        metrics,
        "weir_usage_output_samples_per_second",
        "Samples that the active outputs write.",
        Figures::outputSamplesPerSecond);
    usage.add(
        metrics,
        "weir_usage_hourly_output_series",
        "Distinct output series since the hour began.",
        Figures::outputSeriesThisHour);
    metrics.gauges(
        "weir_usage_label_values",
        "Distinct values of the largest metrics' widest labels.",
        List.of("tenant", "name", "label"),
        () -> usage.report().map(UsageMetrics::labelValues).orElse(Map.of()));
    metrics.gauge(
        "weir_usage_partial",
        "1 while usage is incomplete or cannot be had.",
        () -> usage.report().map(Report::partial).orElse(true) ? 1 : 0);
  }

  private void add(
      SelfMetrics metrics, String name, String help, ToDoubleFunction<Figures> figure) {
    metrics.gauges(
        name,
        help,
        List.of("by", "tenant", "name"),
        () -> {
          Map<List<String>, Double> values = new LinkedHashMap<>();
          report()
              .map(UsageMetrics::figures)
              .orElse(Map.of())
              .forEach((labels, figures) -> values.put(labels, figure.applyAsDouble(figures)));
          return values;
        });
  }

  /** One answer serves all the metrics of a scrape. */
  private synchronized Optional<Report> report() {
    if (Math.abs(clock.millis() - answeredMillis) >= FRESH_MILLIS) {
      if (asking.isDone()) {
        asking = CompletableFuture.supplyAsync(this::ask, task -> THREADS.newThread(task).start());
      }
      newest =
          asking
              .copy()
              .completeOnTimeout(Optional.empty(), WAIT_MILLIS, TimeUnit.MILLISECONDS)
              .join();
      answeredMillis = clock.millis();
    }
    return newest;
  }

  private Optional<Report> ask() {
    try {
      return Optional.of(keepers.usage(Query.top(LARGEST)));
    } catch (UnavailableException e) {
      return Optional.empty();
    }
  }

  private static Map<List<String>, Figures> figures(Report report) {
    Map<List<String>, Figures> all = new LinkedHashMap<>();
    all.put(List.of("cluster", "", ""), report.total());
    report.tenants().forEach(t -> all.put(List.of("tenant", t.name(), ""), t.figures()));
    report.metrics().forEach(m -> all.put(List.of("metric", m.tenant(), m.name()), m.figures()));
    report.groups().forEach(g -> all.put(List.of("group", "", g.name()), g.figures()));
    report.rules().stream()
        .sorted((a, b) -> Long.compare(b.figures().inputSeries(), a.figures().inputSeries()))
        .limit(LARGEST)
        .forEach(rule -> all.put(List.of("rule", "", rule.name()), rule.figures()));
    report.pools().stream()
        .sorted((a, b) -> Long.compare(b.figures().outputSeries(), a.figures().outputSeries()))
        .limit(LARGEST)
        .forEach(pool -> all.put(List.of("pool", "", pool.name()), pool.figures()));
    return all;
  }

  private static Map<List<String>, Double> labelValues(Report report) {
    Map<List<String>, Double> values = new LinkedHashMap<>();
    report
        .metrics()
        .forEach(
            metric ->
                metric.labels().stream()
                    .limit(LABELS_OF_METRIC)
                    .forEach(
                        label ->
                            values.put(
                                List.of(metric.tenant(), metric.name(), label.name()),
                                (double) label.values())));
    return values;
  }
}
