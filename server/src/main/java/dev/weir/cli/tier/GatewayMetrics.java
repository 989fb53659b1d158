package dev.weir.cli.tier;

import com.google.common.base.Ascii;
import com.google.common.base.Suppliers;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.metrics.StatsMeters;
import dev.weir.query.internal.gateway.Gateway;
import dev.weir.query.internal.gateway.GatewayStatus;
import dev.weir.query.internal.gateway.limit.RateUse;
import dev.weir.query.internal.gateway.limit.Rates;
import dev.weir.query.internal.gateway.record.QueryRecord.Heavy;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Publishes a gateway's use against its capacity. */
final class GatewayMetrics {
  private static final int MAX_QUERY_CHARS = 200;

  private GatewayMetrics() {}

  static void add(SelfMetrics metrics, Gateway gateway) {
    // One scrape reads it many times.
    Supplier<GatewayStatus> status =
        Suppliers.memoizeWithExpiration(gateway::status, Duration.ofMillis(100));
    new StatsMeters<>(metrics, status)
        .gauge("weir_gateway_running_queries", GatewayStatus::running, "Requests being answered.")
        .gauge(
            "weir_gateway_max_running_queries",
            GatewayStatus::maxRunning,
            "query.limits.max_concurrent.")
        .gauge(
            "weir_gateway_queued_queries",
            GatewayStatus::queued,
            "Requests that wait for their turn.")
        .gauge(
            "weir_gateway_memory_bytes",
            GatewayStatus::memoryBytes,
            "Heap charged to requests and results.")
        .gauge(
            "weir_gateway_recorded_queries",
            GatewayStatus::recordedQueries,
            "Distinct queries in the record.")
        .counter(
            "weir_gateway_truncated_queries_total",
            GatewayStatus::truncated,
            "Manual queries whose result was cut.")
        .counter(
            "weir_gateway_removed_data_queries_total",
            GatewayStatus::askedForRemoved,
            "Queries that asked for what a rule removes.");
    metrics.counters(
        "weir_gateway_requests_total",
        "Requests, by the status of their answer.",
        "status",
        () -> status.get().answers());
    metrics.counters(
        "weir_gateway_selectors_total",
        "Selectors of automated queries, refused or not.",
        "tenant",
        () -> totals(status.get(), Rates.Use::selectors));
    metrics.counters(
        "weir_gateway_data_reads_total",
        "Estimated data reads of automated queries, refused or not.",
        "tenant",
        () -> totals(status.get(), Rates.Use::dataReads));
    metrics.gauges(
        "weir_gateway_limit_per_second",
        "This gateway's part of each tenant's rate.",
        "rate",
        () -> limits(status.get()));
    metrics.gauges(
        "weir_gateway_over_limit_seconds",
        "How long a rate has been exceeded without a break.",
        List.of("tenant", "rate"),
        () -> over(status.get()));
    metrics.gauges(
        "weir_gateway_heavy_query_load",
        "Seconds a second lately spent on each of the ten heaviest queries.",
        List.of("tenant", "dashboard", "query"),
        () -> heaviest(status.get()));
  }

  private static Map<String, Long> totals(GatewayStatus status, Function<Rates.Use, RateUse> rate) {
    return status.tenants().stream()
        .collect(Collectors.toMap(Rates.Use::tenant, use -> (long) rate.apply(use).total()));
  }

  private static Map<String, Double> limits(GatewayStatus status) {
    Map<String, Double> limits = new HashMap<>();
    limits.compute("selectors", (rate, none) -> status.selectorsLimit());
    limits.compute("data_reads", (rate, none) -> status.dataReadsLimit());
    return limits;
  }

  private static Map<List<String>, Double> over(GatewayStatus status) {
    Map<List<String>, Double> seconds = new HashMap<>();
    for (Rates.Use use : status.tenants()) {
      seconds.put(List.of(use.tenant(), "selectors"), use.selectors().secondsOver());
      seconds.put(List.of(use.tenant(), "data_reads"), use.dataReads().secondsOver());
    }
    return seconds;
  }

  private static Map<List<String>, Double> heaviest(GatewayStatus status) {
    return status.heaviest().stream()
        .collect(
            Collectors.toMap(
                heavy ->
                    List.of(
                        heavy.tenant(),
                        heavy.dashboard(),
                        Ascii.truncate(heavy.query(), MAX_QUERY_CHARS, "...")),
                Heavy::load,
                Double::sum));
  }
}
