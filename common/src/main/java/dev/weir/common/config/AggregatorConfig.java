package dev.weir.common.config;

import static dev.weir.common.yaml.Scalars.DURATION;
import static dev.weir.common.yaml.Scalars.POSITIVE_DURATION;
import static dev.weir.common.yaml.Scalars.bytes;
import static dev.weir.common.yaml.Scalars.integer;

import dev.weir.common.yaml.Section;
import java.time.Duration;

/** The {@code aggregator} section: how each aggregator uses its cores and its disk. */
public record AggregatorConfig(
    int shards,
    Duration checkpointInterval,
    long maxLogBytes,
    long maxHintBytes,
    Duration handoverTimeout,
    Duration shutdownTimeout,
    Duration catchUp) {

  private static final long MAX_DISK_BYTES = 1L << 44;

  /** Makes a section in which the keys that are not named here have their defaults. */
  public AggregatorConfig(
      int shards,
      Duration checkpointInterval,
      long maxLogBytes,
      long maxHintBytes,
      Duration handoverTimeout,
      Duration shutdownTimeout) {
    this(
        shards,
        checkpointInterval,
        maxLogBytes,
        maxHintBytes,
        handoverTimeout,
        shutdownTimeout,
        Duration.ofMinutes(1));
  }

  // Every shard reads every share, so beyond a few the gain is small.
  private static int defaultShards() {
    return Math.max(2, Math.min(8, Runtime.getRuntime().availableProcessors() / 2));
  }

  static AggregatorConfig read(Section section) {
    return new AggregatorConfig(
        section
            .optional(
                "shards",
                integer(1, 256),
                "Threads that fold samples. Default: half the cores, 2 to 8.")
            .orElse(defaultShards()),
        section.get(
            "checkpoint_interval", POSITIVE_DURATION, "60s", "How often the state is saved."),
        section.get(
            "max_log_bytes",
            bytes(1 << 20, MAX_DISK_BYTES),
            "2GiB",
            "The most disk that the log may take."),
        section.get(
            "max_hint_bytes",
            bytes(1 << 10, MAX_DISK_BYTES),
            "2GiB",
            "The most disk for samples held for aggregators that are down."),
        section.get(
            "handover_timeout",
            POSITIVE_DURATION,
            "2m",
            "How long to wait for a slot's state before it begins anew."),
        section.get(
            "shutdown_timeout", POSITIVE_DURATION, "30s", "How long SIGTERM may spend draining."),
        section.get(
            "catch_up",
            DURATION,
            "1m",
            "The longest that missed windows wait for a backlog after an outage."));
  }
}
