package dev.weir.common.config;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The keys that {@code scrape.defaults} and a job have in common. Each is empty unless given. */
public record ScrapeOptions(
    Optional<Duration> interval,
    Optional<Duration> timeout,
    Optional<String> scheme,
    Optional<String> path,
    Optional<Map<String, List<String>>> params,
    Optional<Boolean> followRedirects,
    Optional<Boolean> honorLabels,
    Optional<Boolean> honorTimestamps,
    Optional<Long> bodySizeLimit,
    Optional<Integer> sampleLimit,
    Optional<List<RelabelStep>> relabelConfigs,
    Optional<List<RelabelStep>> metricRelabelConfigs,
    Optional<Boolean> trackTimestampsStaleness) {
  public static final Scalar<Duration> INTERVAL =
      Scalars.durationFrom(Duration.ofSeconds(1)).map(ScrapeOptions::checkInterval);
  public static final Scalar<String> SCHEME =
      Scalars.choice(new TreeMap<>(Map.of("http", "http", "https", "https")));

  /** Makes options that say nothing of {@code track_timestamps_staleness}. */
  public ScrapeOptions(
      Optional<Duration> interval,
      Optional<Duration> timeout,
      Optional<String> scheme,
      Optional<String> path,
      Optional<Map<String, List<String>>> params,
      Optional<Boolean> followRedirects,
      Optional<Boolean> honorLabels,
      Optional<Boolean> honorTimestamps,
      Optional<Long> bodySizeLimit,
      Optional<Integer> sampleLimit,
      Optional<List<RelabelStep>> relabelConfigs,
      Optional<List<RelabelStep>> metricRelabelConfigs) {
    this(
        interval,
        timeout,
        scheme,
        path,
        params,
        followRedirects,
        honorLabels,
        honorTimestamps,
        bodySizeLimit,
        sampleLimit,
        relabelConfigs,
        metricRelabelConfigs,
        Optional.empty());
  }

  static ScrapeOptions read(Section section) {
    ScrapeOptions options =
        new ScrapeOptions(
            section.optional("scrape_interval", INTERVAL, "How often to scrape. Default: 10s."),
            section.optional(
                "scrape_timeout",
                Scalars.POSITIVE_DURATION,
                "How long a scrape may take. Default: 10s, or the interval if less."),
            section.optional("scheme", SCHEME, "Default: http."),
            section.optional(
                "metrics_path", Scalars.text(ScrapeOptions::checkPath), "Default: /metrics."),
            section.optional(
                "params",
                Containers.map(Scalars.NON_EMPTY_TEXT, Containers.oneOrMore(Scalars.TEXT)),
                "The URL's query parameters."),
            section.optional(
                "follow_redirects",
                Scalars.BOOLEAN,
                "Follows redirects within the same scheme, host and port. Default: true."),
            section.optional(
                "honor_labels",
                Scalars.BOOLEAN,
                "A page's labels beat its target's. Default: false."),
            section.optional(
                "honor_timestamps", Scalars.BOOLEAN, "Uses a page's timestamps. Default: true."),
            section.optional(
                "body_size_limit",
                Scalars.bytes(1 << 10, 1 << 30),
                "The largest page, after decompression. Default: 16MiB."),
            section.optional(
                "sample_limit",
                Scalars.integer(0, Integer.MAX_VALUE),
                "The most samples of one scrape, after relabelling; 0 is any number. Default: 250000."),
            section.optional(
                "relabel_configs",
                Containers.list(RelabelReader.STEP),
                "Relabelling of each target, before it is scraped."),
            section.optional(
                "metric_relabel_configs",
                Containers.list(RelabelReader.STEP),
                "Relabelling of each scraped series."),
            section.optional(
                "track_timestamps_staleness",
                Scalars.BOOLEAN,
                "Series with their own timestamps get stale markers too. Default: false."));
    if (options.interval.isPresent()
        && options
            .timeout
            .filter(given -> given.compareTo(options.interval.get()) > 0)
            .isPresent()) {
      section.report("scrape_timeout", "is longer than scrape_interval", "shorten it");
    }
    return options;
  }

  private static Duration checkInterval(Duration interval) {
    if (interval.compareTo(Duration.ofDays(1)) > 0) {
      throw new InvalidValueException("is longer than a day", "use 1d or less");
    }
    return interval;
  }

  private static String checkPath(String path) {
    if (!path.startsWith("/") || path.contains("?")) {
      throw new InvalidValueException(
          "is not a path", "start it with /, and put a query in params");
    }
    return path;
  }
}
