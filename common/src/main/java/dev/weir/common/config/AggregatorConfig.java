package dev.weir.common.config;

import static dev.weir.common.yaml.Scalars.DURATION;
import static dev.weir.common.yaml.Scalars.POSITIVE_DURATION;
import static dev.weir.common.yaml.Scalars.bytes;
import static dev.weir.common.yaml.Scalars.integer;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Section;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The {@code aggregator} section: how each aggregator uses its cores and its disk. */
public record AggregatorConfig(
    int shards,
    Duration checkpointInterval,
    long maxLogBytes,
    long maxHintBytes,
    Duration handoverTimeout,
    Duration shutdownTimeout,
    Duration catchUp,
    Optional<Duration> takeoverAfter) {

  private static final long MAX_DISK_BYTES = 1L << 44;
  private static final String NEVER = "never";
  private static final String TAKEOVER_VARIABLE = "WEIR_TAKEOVER_AFTER";
  // Renewals come thirty times as often, and have to get through.
  private static final Duration MIN_TAKEOVER = Duration.ofSeconds(5);
  private static final Duration MAX_TAKEOVER = Duration.ofDays(7);
  private static final Scalar<Optional<Duration>> TAKEOVER =
      new Scalar<>(
          AggregatorConfig::parseTakeover,
          Map.of("anyOf", List.of(DURATION.schema(), Map.of("const", NEVER))));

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
        Duration.ofMinutes(1),
        Optional.empty());
  }

  private static Optional<Duration> parseTakeover(String text) {
    String fix = "use never, or a duration from 5s to 7d such as 3m";
    if (text.equals(NEVER)) {
      return Optional.empty();
    }
    Duration after;
    try {
      after = DURATION.parse(text);
    } catch (InvalidValueException e) {
      throw new InvalidValueException("is not a duration", fix);
    }
    if (after.compareTo(MIN_TAKEOVER) < 0 || after.compareTo(MAX_TAKEOVER) > 0) {
      throw new InvalidValueException("is out of range", fix);
    }
    return Optional.of(after);
  }

  /** A variable can turn takeover on where the first release reads the same file. */
  private static String defaultTakeover(Section section, Map<String, String> environment) {
    String text = environment.getOrDefault(TAKEOVER_VARIABLE, "");
    if (text.isEmpty() || section.has("takeover_after")) {
      return NEVER;
    }
    try {
      var unused = parseTakeover(text);
      return text;
    } catch (InvalidValueException e) {
      section.report(
          "takeover_after", "comes from " + TAKEOVER_VARIABLE + ", which " + e.fault(), e.fix());
      return NEVER;
    }
  }

  // Every shard reads every share, so beyond a few the gain is small.
  private static int defaultShards() {
    return Math.max(2, Math.min(8, Runtime.getRuntime().availableProcessors() / 2));
  }

  static AggregatorConfig read(Section section, Map<String, String> environment) {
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
            "The longest that missed windows wait for a backlog after an outage."),
        section.get(
            "takeover_after",
            TAKEOVER,
            defaultTakeover(section, environment),
            "How long an aggregator may be gone before the others write its rollups, or never. WEIR_TAKEOVER_AFTER changes the default."));
  }
}
