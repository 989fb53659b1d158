package dev.weir.cli.command;

import dev.weir.cli.top.Terminal;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.config.StoreAccess;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Glob;
import dev.weir.common.yaml.Durations;
import dev.weir.common.yaml.internal.YamlDumper;
import dev.weir.query.internal.gateway.GatewayView;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.source.Found;
import dev.weir.query.internal.source.QueryFinder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where the queries are: on the command line, and in the configuration's {@code impact}. */
final class QuerySources {
  @Parameters(
      paramLabel = "PATH",
      description = "Files and folders of rules, dashboards and query logs, and URLs of stores.")
  private List<String> places = new ArrayList<>();

  @Option(
      names = "--scrape-interval",
      paramLabel = "DURATION",
      description = "That of Grafana's data source. Default: impact.scrape_interval, or 15s.")
  private @Nullable String scrapeInterval;

  /** Only the places on the command line, if it has any: CI cannot reach the cluster's. */
  ImpactConfig instead(ImpactConfig configured) {
    ImpactConfig rest =
        new ImpactConfig(List.of(), List.of(), configured.scrapeInterval(), List.of(), List.of());
    return settings(places.isEmpty() ? configured : rest, List.of(), List.of());
  }

  /** The places of both. A mistake is an {@link IllegalArgumentException}. */
  ImpactConfig settings(ImpactConfig configured, List<Glob> keepMetrics, List<Glob> keepLabels) {
    List<Path> paths = new ArrayList<>();
    List<StoreAccess> stores = new ArrayList<>();
    for (String place : places) {
      if (place.matches("https?://.*")) {
        stores.add(store(place));
      } else if (Files.exists(Path.of(place))) {
        paths.add(Path.of(place));
      } else {
        throw new IllegalArgumentException(place + " does not exist");
      }
    }
    return configured.with(
        paths,
        stores,
        scrapeInterval == null ? configured.scrapeInterval() : duration(scrapeInterval),
        keepMetrics,
        keepLabels);
  }

  /** Names what it cannot read. No query at all is a failure. */
  static KnownQueries read(
      ImpactConfig settings, Config config, AdminOptions admin, PrintWriter err)
      throws IOException {
    GatewayView gateway = GatewayView.of(config);
    Found recorded =
        admin.recordedQueries().orElseGet(() -> QueryFinder.find(gateway.recordFiles(), List.of()));
    if (settings.paths().isEmpty()
        && settings.rules().isEmpty()
        && recorded.equals(Found.NOTHING)) {
      throw new IllegalArgumentException("name the files, folders or stores that have the queries");
    }
    Found found = QueryFinder.find(settings.paths(), settings.rules()).plus(recorded);
    found.notes().forEach(note -> err.println(Terminal.safe(note)));
    found
        .unread()
        .forEach(
            file ->
                err.println(
                    Terminal.safe(
                        "weir: " + file.source() + " was not read: " + file.problem() + ".")));
    if (found.queries().isEmpty()) {
      throw new IOException(
          "no query was found"
              + (found.skipped() > 0
                  ? ", but for " + found.skipped() + " of other data sources"
                  : ""));
    }
    return new KnownQueries(found, settings.scrapeInterval(), gateway.dialect());
  }

  private static StoreAccess store(String url) {
    try {
      return ConfigLoader.parse(
              YamlDumper.dump(Map.of("impact", Map.of("rules", List.of(Map.of("url", url))))))
          .impact()
          .rules()
          .get(0);
    } catch (ConfigException e) {
      throw new IllegalArgumentException(
          "a store's URL must be like http://prometheus:9090/api/v1/rules", e);
    }
  }

  private static Duration duration(String text) {
    try {
      Duration duration = Durations.parse(text);
      if (duration.isZero()) {
        throw new InvalidValueException("is not above zero", "use one such as 15s");
      }
      return duration;
    } catch (InvalidValueException e) {
      throw new IllegalArgumentException("--scrape-interval " + e.fault() + "; " + e.fix(), e);
    }
  }
}
