package dev.weir.cli.tier;

import dev.weir.aggregator.node.NodeRunner;
import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.metrics.StatsMeters;

/** What an aggregator reports about takeover. */
final class TakeoverMetrics {
  private TakeoverMetrics() {}

  static void add(SelfMetrics metrics, NodeRunner node) {
    new StatsMeters<>(metrics, node::takeoverStats)
        .gauge("weir_leased", s -> s.leased() ? 1 : 0, "1 if others could take over from it.")
        .gauge("weir_fenced", s -> s.fenced() ? 1 : 0, "1 while it lacks a lease to write.")
        .gauge(
            "weir_arbiter_failing",
            s -> s.arbiterFailing() ? 1 : 0,
            "1 while its Lease in Kubernetes cannot be read or written.")
        .gauge(
            "weir_absent_aggregators",
            s -> s.absent().size(),
            "Aggregators that it counts as gone for longer than takeover_after.")
        .gauge("weir_taken_slots", s -> s.takenSlots(), "Slots that it writes for those.");
  }
}
