package dev.weir.cli.tier;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.node.NodeRunner;
import dev.weir.aggregator.poison.internal.SetAsideFiles;
import dev.weir.aggregator.write.Output;
import dev.weir.aggregator.write.send.DestinationStats;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.metrics.StatsMeters;
import java.io.IOException;
import java.util.List;

/** What an aggregator reports about itself. */
final class AggregatorMetrics {
  private AggregatorMetrics() {}

  static void add(SelfMetrics metrics, Engine engine, ColdStore cold) {
    LimitMetrics.add(metrics, engine::limitReport);
    metrics.gauge(
        "weir_idle_input_series", "Input series moved to disk.", () -> (double) cold.size());
    new StatsMeters<>(metrics, engine::stats)
        .gauge("weir_input_series", s -> s.inputSeries(), "Input series in memory.")
        .gauge("weir_outputs", s -> s.outputs(), "Outputs; a histogram is one.")
        .gauge("weir_senders", s -> s.senders(), "Senders that are remembered.")
        .counter("weir_folded_samples_total", s -> s.samples(), "Samples folded into outputs.")
        .counter(
            "weir_baseline_samples_total",
            s -> s.baselines(),
            "First points of counters that added nothing.")
        .counter(
            "weir_late_samples_total",
            s -> s.lateSamples(),
            "Samples that joined a later window than their own.");
  }

  static void add(SelfMetrics metrics, NodeRunner node) {
    new StatsMeters<>(metrics, node::stats)
        .gauge("weir_aggregator_ring_size", s -> s.ringSize(), "Aggregators on this one's ring.")
        .gauge("weir_active_slots", s -> s.activeSlots(), "Slots that it writes, of 65536.")
        .gauge("weir_missing_slots", s -> s.missingSlots(), "Slots whose state it waits for.")
        .gauge("weir_leaving_slots", s -> s.leavingSlots(), "Slots that it has to hand over.")
        .gauge("weir_catching_up", s -> s.catchingUp() ? 1 : 0, "1 while it waits for its hints.")
        .gauge("weir_log_bytes", s -> s.logBytes(), "The log on disk.")
        .gauge("weir_log_lag_bytes", s -> s.lagBytes(), "Logged and not yet folded.")
        .gauge(
            "weir_hint_bytes", s -> s.hintBytes(), "Frames held for other owners or missing slots.")
        .gauge(
            "weir_remembered_requests",
            s -> s.rememberedRequests(),
            "Requests whose resending would be recognised.")
        .counter(
            "weir_duplicate_shares_total",
            s -> s.duplicateShares(),
            "Resent deltas that were not counted again.")
        .counter("weir_checkpoints_total", s -> s.checkpoints(), "Checkpoints written.")
        .gauge(
            "weir_handover_gates",
            s -> s.gates(),
            "Handovers that wait for the giver's queue to reach the store.")
        .gauge("weir_disk_failing", s -> s.diskFailing() ? 1 : 0, "1 while writes to disk fail.");
  }

  static void add(SelfMetrics metrics, SetAsideFiles files) {
    metrics.gauge(
        "weir_set_aside_records",
        "Records that killed the process twice, until their files are deleted.",
        () -> {
          try {
            return (double) files.names().size();
          } catch (IOException unreadable) {
            return Double.NaN;
          }
        });
  }

  static void add(SelfMetrics metrics, Output output) {
    metrics.gauge(
        "weir_remote_write_orphaned_bytes",
        "Queues for stores that are no longer configured.",
        () -> (double) output.orphanedBytes());
    List<DestinationStats> destinations = output.stats();
    for (int i = 0; i < destinations.size(); i++) {
      int index = i;
      add(
          new StatsMeters<>(
              metrics, () -> output.stats().get(index), "destination", destinations.get(i).name()));
    }
  }

  private static void add(StatsMeters<DestinationStats> destination) {
    destination
        .gauge("weir_remote_write_queue_bytes", s -> s.queueBytes(), "The queue on disk.")
        .gauge("weir_remote_write_queued_samples", s -> s.queuedSamples(), "Samples in the queue.")
        .gauge(
            "weir_remote_write_queue_age_seconds",
            s -> s.oldestAgeMillis() / 1000.0,
            "How long the oldest of them has waited.")
        .counter("weir_remote_write_samples_total", s -> s.sentSamples(), "Samples delivered.")
        .counter("weir_remote_write_bytes_total", s -> s.sentBytes(), "Bytes delivered.")
        .counter("weir_remote_write_requests_total", s -> s.requests(), "Requests made.")
        .counter(
            "weir_remote_write_failures_total",
            s -> s.failedRequests(),
            "Requests that were not accepted.")
        .counter("weir_remote_write_retries_total", s -> s.retries(), "Requests made again.");
  }
}
