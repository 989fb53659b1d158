package dev.weir.cli.usage.problem.internal;

import dev.weir.cli.usage.report.Problem;
import java.util.List;
import java.util.Locale;

/** What can be wrong with a process. Doubts about metrics are {@code WarningKind}s. */
public enum ProblemKind {
  AGGREGATOR_UNREACHABLE(
      true,
      "An aggregator does not answer. Its samples wait on the others, and its rollups have a gap until it returns or is taken over.",
      "Start it, or mend what the routers' logs name, before the others' hints reach aggregator.max_hint_bytes."),
  TAKEN_OVER(
      false,
      "An aggregator is gone, and the others write its rollups. Its counters have restarted from zero.",
      "Start it again, on its volume or an empty one: it gets its slots back by itself."),
  NO_LEASE(
      true,
      "An aggregator has no lease, so it writes nothing.",
      "Mend its way to the other aggregators or to the Kubernetes API server, or start those that are down."),
  STORE_FAILING(
      true,
      "The store does not take rollups, so they are queued and dashboards are behind.",
      "Mend the store or the way to it; for 429, raise its limits. Nothing is lost until max_queue_bytes."),
  STORE_REJECTING(
      true,
      "The store has refused samples, which are lost.",
      "Mend what its answer names: often one of its limits, or a label that it does not allow."),
  DISK_FAILING(true, "An aggregator cannot write to its disk.", "Grow or replace its volume."),
  LOSING_SAMPLES(
      true,
      "Valid samples have been dropped.",
      "For a limit, drop the flood or add memory. For overloaded, add routers or aggregators. For queue_full, mend the store. Otherwise see the log."),
  POOL_SHEDDING(
      true,
      "A pool is over its share or a threshold, and some of its series are not written.",
      "Cut its series, or give it a larger share under pools."),
  SERIES_LIMIT(
      true,
      "A metric is at a limit. Its sums are right, but its new series have lost their labels.",
      "Open it for the label to drop, or raise the limit."),
  RELOAD_REFUSED(
      true,
      "A change of the configuration was refused, and the one from before is still running.",
      "Mend the file or put the old one back: a process that restarts now will not start."),
  AWAITING_RESTART(
      false, "Some changed keys keep their old values until a restart.", "Restart the process."),
  INVALID_SAMPLES(
      false,
      "Samples that cannot be used have been dropped.",
      "Mend the sender or the rule, or drop them with a rule.");

  private final boolean severe;
  private final String what;
  private final String fix;

  ProblemKind(boolean severe, String what, String fix) {
    this.severe = severe;
    this.what = what;
    this.fix = fix;
  }

  public Problem of(List<Problem.Case> cases) {
    return Problem.of(name().toLowerCase(Locale.ROOT), severe, what, fix, cases);
  }
}
