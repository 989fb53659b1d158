package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.limit.Overflows;
import dev.weir.aggregator.engine.shed.PoolReport;
import java.util.List;

/**
 * Where one aggregator stood against its limits at the last closing. The cluster's figures are the
 * sums of its aggregators'.
 *
 * @param enforcing whether the pools shed, or only say what they would
 * @param overflowing up to 100 metrics that have lately been past a limit
 * @param overflowSamples sent to overflow series since the process started
 * @param memoryBytes an estimate of what the series take
 */
public record LimitReport(
    boolean enforcing,
    List<PoolReport> pools,
    List<Overflows.Metric> overflowing,
    long overflowSamples,
    long memoryBytes,
    long maxMemoryBytes) {}
