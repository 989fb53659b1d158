package dev.weir.cli.process;

import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.time.Clock;

/**
 * What the tiers of one process share.
 *
 * @param config as it was at the start
 * @param configName what messages call the file
 */
public record Context(
    Config config,
    String configName,
    Clock clock,
    Drops drops,
    SelfMetrics metrics,
    Shutdown shutdown) {}
