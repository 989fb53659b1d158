package dev.weir.cli.tier;

import static java.util.stream.Collectors.toMap;

import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.metrics.StatsMeters;
import dev.weir.common.rules.Source;
import dev.weir.router.forward.FrameForwarder;
import dev.weir.router.listen.Listeners;
import dev.weir.router.route.Routing;
import dev.weir.router.route.RuleReport;
import java.util.Locale;

/** What a router reports about itself. */
final class RouterMetrics {
  private RouterMetrics() {}

  static void add(SelfMetrics metrics, Routing routing) {
    for (Source source : Source.values()) {
      metrics.counter(
          "weir_received_samples_total",
          "Samples received, whatever became of them.",
          () -> (double) routing.receivedSamples(source),
          "source",
          source.name().toLowerCase(Locale.ROOT));
    }
    metrics.counters(
        "weir_rule_matched_samples_total",
        "Samples that a rule matched since it last changed.",
        "rule",
        () ->
            routing.ruleReports().stream()
                .collect(
                    toMap(report -> report.rule().name(), RuleReport::matchedSamples, Long::sum)));
  }

  static void add(SelfMetrics metrics, Listeners listeners, FrameForwarder forwarder) {
    new StatsMeters<>(metrics, listeners::stats)
        .gauge("weir_connections", s -> s.connections(), "Senders' open connections.")
        .gauge("weir_request_memory_bytes", s -> s.requestBytes(), "Held by requests being read.")
        .counter("weir_statsd_lines_total", s -> s.statsdLines(), "StatsD lines read.")
        .counter("weir_graphite_lines_total", s -> s.graphiteLines(), "Graphite lines read.")
        .counter(
            "weir_statsd_kernel_dropped_datagrams_total",
            s -> s.kernelDroppedDatagrams(),
            "Datagrams that found the socket's buffer full.")
        .gauge(
            "weir_unacknowledged_line_bytes",
            s -> s.unacknowledgedLineBytes(),
            "StatsD and Graphite batches that no aggregator has yet.");
    new StatsMeters<>(metrics, forwarder::stats)
        .counter(
            "weir_forwarded_frames_total", s -> s.frames(), "Frames that an aggregator logged.")
        .counter("weir_forwarded_bytes_total", s -> s.bytes(), "The size of those frames.")
        .counter(
            "weir_hinted_frames_total",
            s -> s.hintedFrames(),
            "Frames that a stand-in took for their owner.")
        .counter(
            "weir_failed_frames_total",
            s -> s.failedFrames(),
            "Frames that no aggregator took; their senders retry.")
        .gauge("weir_forwarding_bytes", s -> s.heldBytes(), "Frames waiting for an answer.")
        .gauge(
            "weir_unreachable_aggregators",
            s -> s.unreachable().size(),
            "Aggregators that are being passed over.");
    metrics.gauge(
        "weir_router_ring_size",
        "Aggregators on this router's ring.",
        () -> forwarder.ring().size());
  }
}
