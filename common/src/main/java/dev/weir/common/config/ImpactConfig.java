package dev.weir.common.config;

import dev.weir.common.rules.Glob;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code impact} section: where the queries are, and what advice must leave alone.
 *
 * @param rules stores that list their alerting and recording rules, and gateways' records
 * @param scrapeInterval that of Grafana's data source, from which its ranges follow
 */
public record ImpactConfig(
    List<Path> paths,
    List<StoreAccess> rules,
    Duration scrapeInterval,
    List<Glob> keepMetrics,
    List<Glob> keepLabels) {
  /** Where an admin listener serves its gateway's record. */
  public static final String GATEWAY_RECORD = "/api/v1/gateway/queries";

  /** What a file without the section gives. */
  static final ImpactConfig NONE =
      new ImpactConfig(List.of(), List.of(), Duration.ofSeconds(15), List.of(), List.of());

  /** Those of {@link #rules} that are gateways' records. */
  public List<StoreAccess> gateways() {
    return rules.stream().filter(one -> one.url().getPath().endsWith(GATEWAY_RECORD)).toList();
  }

  public boolean keepsMetric(String name) {
    return keepMetrics.stream().anyMatch(glob -> glob.matches(name));
  }

  public boolean keepsLabel(String name) {
    return keepLabels.stream().anyMatch(glob -> glob.matches(name));
  }

  /** The same, with what a command line adds. */
  public ImpactConfig with(
      List<Path> morePaths,
      List<StoreAccess> moreRules,
      Duration scrape,
      List<Glob> moreMetrics,
      List<Glob> moreLabels) {
    return new ImpactConfig(
        both(paths, morePaths),
        both(rules, moreRules),
        scrape,
        both(keepMetrics, moreMetrics),
        both(keepLabels, moreLabels));
  }

  private static <T> List<T> both(List<T> some, List<T> more) {
    return Stream.concat(some.stream(), more.stream()).distinct().toList();
  }

  static ImpactConfig read(Section section) {
    return new ImpactConfig(
        section.list(
            "paths", Scalars.PATH, "Files and folders of rules, dashboards and query logs."),
        both(
            section.list(
                "rules",
                Containers.section(ImpactConfig::store),
                "Stores whose alerting and recording rules count."),
            section.list(
                "gateways",
                Containers.section(ImpactConfig::gateway),
                "Query gateways whose recorded queries count.")),
        section.get(
            "scrape_interval",
            Scalars.POSITIVE_DURATION,
            "15s",
            "The scrape interval that Grafana's data source is set to."),
        section.list(
            "keep_metrics",
            Scalars.TEXT.map(Glob::parse),
            "Globs for metrics that advice leaves alone."),
        section.list(
            "keep_labels",
            Scalars.TEXT.map(Glob::parse),
            "Globs for labels that advice never removes."));
  }

  private static @Nullable StoreAccess gateway(Section section) {
    URI admin =
        section.required("url", HttpValues.URL, "Its admin listener, such as http://gateway:8480.");
    return StoreAccess.read(
        section,
        admin == null
            ? null
            : URI.create(
                admin.toString().replaceFirst("(/api/v1/gateway.*|/*([?#].*)?)$", "")
                    + GATEWAY_RECORD));
  }

  private static @Nullable StoreAccess store(Section section) {
    return StoreAccess.read(
        section,
        section.required("url", HttpValues.URL, "Such as http://prometheus:9090/api/v1/rules."));
  }
}
