package dev.weir.cli.tier;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.LimitReport;
import dev.weir.aggregator.engine.shed.Load;
import dev.weir.aggregator.engine.shed.PoolReport;
import dev.weir.aggregator.lease.internal.TakeoverStats;
import dev.weir.aggregator.node.NodeStats;
import dev.weir.aggregator.write.send.DestinationStats;
import dev.weir.cli.usage.problem.internal.ProblemChecks.Findings;
import dev.weir.cli.usage.problem.internal.ProblemKind;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** What an aggregator tells the keepers of itself. */
final class AggregatorStatus {
  private static final String DISK_FAILING = "disk failing";

  private AggregatorStatus() {}

  static ProcessStatus.Aggregator of(
      int index,
      Engine engine,
      NodeStats node,
      TakeoverStats takeover,
      List<DestinationStats> stores) {
    Engine.Stats folded = engine.stats();
    LimitReport limits = engine.limitReport();
    return new ProcessStatus.Aggregator(
        index,
        state(trouble(node, stores), takeover),
        node.activeSlots(),
        folded.inputSeries(),
        folded.outputs(),
        folded.samples(),
        node.lagBytes(),
        node.hintBytes(),
        stores.stream().mapToLong(DestinationStats::queuedSamples).sum(),
        stores.stream().mapToLong(DestinationStats::oldestAgeMillis).max().orElse(0),
        limits.memoryBytes(),
        limits.maxMemoryBytes(),
        limits.enforcing(),
        limits.pools().stream().map(AggregatorStatus::pool).toList());
  }

  static List<ProcessStatus.Overflow> overflows(Engine engine) {
    return engine.limitReport().overflowing().stream()
        .map(metric -> new ProcessStatus.Overflow(metric.tenant(), metric.name(), metric.samples()))
        .toList();
  }

  private static String state(String trouble, TakeoverStats takeover) {
    if (takeover.fenced()) {
      return trouble.equals(DISK_FAILING) ? trouble : "no lease";
    } else if (takeover.writesFor().isEmpty()) {
      return trouble;
    }
    return (trouble.isEmpty() ? "" : trouble + "; ") + writesFor(takeover);
  }

  private static String writesFor(TakeoverStats takeover) {
    return takeover.writesFor().stream()
        .map(String::valueOf)
        .collect(Collectors.joining(", ", "writes for ", ""));
  }

  private static String trouble(NodeStats node, List<DestinationStats> stores) {
    if (node.diskFailing()) {
      return DISK_FAILING;
    }
    if (stores.stream().anyMatch(store -> !store.lastError().isEmpty())) {
      return "store failing";
    }
    if (node.missingSlots() > 0 || node.leavingSlots() > 0) {
      return "moving slots";
    }
    return node.catchingUp() ? "catching up" : "";
  }

  private static ProcessStatus.Pool pool(PoolReport pool) {
    return new ProcessStatus.Pool(
        pool.name(), pool.share(), load(pool.allowance()), load(pool.wanted()), load(pool.shed()));
  }

  /** JSON has no infinity. */
  private static ProcessStatus.Load load(Load load) {
    return new ProcessStatus.Load(
        Double.isFinite(load.series()) ? load.series() : 0,
        Double.isFinite(load.samplesPerSecond()) ? load.samplesPerSecond() : 0);
  }

  static void check(
      int index,
      Engine engine,
      NodeStats node,
      TakeoverStats takeover,
      List<DestinationStats> stores,
      Drops drops,
      Findings findings) {
    String self = "aggregator " + index;
    if (!takeover.writesFor().isEmpty()) {
      findings.add(ProblemKind.TAKEN_OVER, self, writesFor(takeover));
    }
    if (takeover.fenced()) {
      findings.add(ProblemKind.NO_LEASE, self, "");
    }
    if (node.diskFailing()) {
      findings.add(ProblemKind.DISK_FAILING, self, "");
    }
    for (DestinationStats store : stores) {
      if (!store.lastError().isEmpty() && store.queuedSamples() > 0) {
        findings.add(ProblemKind.STORE_FAILING, store.name(), self + " got: " + store.lastError());
      }
    }
    findings.addIfGrown(
        ProblemKind.STORE_REJECTING,
        self,
        drops.total(DropReason.STORE_REJECTED),
        Objects.requireNonNullElse(drops.lastExample(DropReason.STORE_REJECTED), ""));
    LimitReport limits = engine.limitReport();
    limits.pools().stream()
        .filter(pool -> limits.enforcing() && pool.shed().series() > 0)
        .forEach(pool -> findings.add(ProblemKind.POOL_SHEDDING, pool.name(), ""));
    limits
        .overflowing()
        .forEach(
            metric -> findings.addMetric(ProblemKind.SERIES_LIMIT, metric.tenant(), metric.name()));
  }
}
