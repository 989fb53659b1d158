package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The formats in which a job asks for pages.
 *
 * @param mediaTypes the preferred first
 * @param nativeHistograms whether the job asks for them, which no format here can give
 */
public record ScrapeFormats(List<String> mediaTypes, boolean compressed, boolean nativeHistograms) {
  private static final String TEXT = "text/plain;version=";
  private static final String OPEN_METRICS = "application/openmetrics-text;version=";
  private static final String PROTOBUF = "";

  public static final ScrapeFormats USUAL =
      new ScrapeFormats(
          List.of(OPEN_METRICS + "1.0.0", OPEN_METRICS + "0.0.1", TEXT + "0.0.4"), true, false);

  private static final Map<String, String> TEXTS =
      Map.of("PrometheusText0.0.4", TEXT + "0.0.4", "PrometheusText1.0.0", TEXT + "1.0.0");
  private static final Scalar<String> PROTOCOL = protocols();

  /** The same, but for OpenMetrics. There may be no format left. */
  public ScrapeFormats textOnly() {
    return new ScrapeFormats(
        mediaTypes.stream().filter(type -> type.startsWith(TEXT)).toList(),
        compressed,
        nativeHistograms);
  }

  /** Reads its keys from the job itself. */
  static ScrapeFormats read(Section job) {
    List<String> asked =
        job.optional(
                "scrape_protocols",
                Containers.list(PROTOCOL),
                "The formats to ask for, the preferred first; PrometheusProto is passed over. Default: OpenMetrics, then text.")
            .orElse(USUAL.mediaTypes);
    List<String> readable =
        asked.stream().filter(Predicate.not(PROTOBUF::equals)).distinct().toList();
    if (readable.isEmpty() && job.at("scrape_protocols").items().size() == asked.size()) {
      job.report("scrape_protocols", "has no format that Weir reads", "add PrometheusText0.0.4");
    }
    job.optional(
        "fallback_scrape_protocol",
        Scalars.choice(new TreeMap<>(TEXTS)),
        "A page that does not say that it is OpenMetrics is read as text in any case.");
    return new ScrapeFormats(
        readable,
        job.get("enable_compression", Scalars.BOOLEAN, "true", "Whether to ask for gzip."),
        job.get(
            "scrape_native_histograms",
            Scalars.BOOLEAN,
            "false",
            "Only logs that histograms are read by their classic buckets."));
  }

  private static Scalar<String> protocols() {
    TreeMap<String, String> all = new TreeMap<>(TEXTS);
    all.put("OpenMetricsText1.0.0", OPEN_METRICS + "1.0.0");
    all.put("OpenMetricsText0.0.1", OPEN_METRICS + "0.0.1");
    all.put("PrometheusProto", PROTOBUF);
    return Scalars.choice(all);
  }
}
