package dev.weir.common.config;

import static dev.weir.common.yaml.Scalars.NON_EMPTY_TEXT;
import static dev.weir.common.yaml.Scalars.bytes;
import static dev.weir.common.yaml.Scalars.integer;
import static dev.weir.common.yaml.Scalars.wholeNumber;

import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Section;
import java.util.List;

/** The {@code limits} section. */
public record LimitsConfig(
    int maxRequestBytes,
    int maxConnections,
    int maxLabels,
    int maxLabelNameBytes,
    int maxLabelValueBytes,
    long maxInputSeries,
    long maxSeriesPerMetric,
    long maxSeriesPerTenant,
    List<SeriesLimits.Special> overrides) {
  private static final Scalar<Long> SERIES = wholeNumber(0, SeriesLimits.UNLIMITED);

  static LimitsConfig read(Section section) {
    return new LimitsConfig(
        section.get(
            "max_request_bytes",
            bytes(1 << 10, 1 << 30).map(Long::intValue),
            "64MiB",
            "The largest request, before and after decompression."),
        section.get(
            "max_connections",
            integer(1, 1 << 20),
            "10000",
            "The most connections to one router; past it, the one silent longest is closed."),
        section.get("max_labels", integer(1, 1024), "128", "The most labels on one series."),
        section.get(
            "max_label_name_bytes",
            bytes(8, 16 << 10).map(Long::intValue),
            "1024",
            "The longest label name."),
        section.get(
            "max_label_value_bytes",
            bytes(8, 16 << 10).map(Long::intValue),
            "2048",
            "The longest label value or metric name."),
        section
            .optional(
                "max_input_series",
                wholeNumber(1, 1L << 40),
                "The most input series in one aggregator's memory. Default: as many as fit.")
            .orElse(SeriesLimits.UNLIMITED),
        section.get(
            "max_series_per_metric",
            SERIES,
            "100000",
            "Outputs for each tenant and name; the rest fold into one overflow series."),
        section
            .optional(
                "max_series_per_tenant",
                SERIES,
                "Outputs for each tenant; the rest fold into overflow series. Default: no limit.")
            .orElse(SeriesLimits.UNLIMITED),
        section
            .optional(
                "overrides",
                Containers.distinctList(
                    Containers.section(LimitsConfig::override),
                    "tenant and metric",
                    override -> (override.tenant() + " " + override.metric()).strip()),
                "Other series limits for some metrics or tenants.")
            .orElse(List.of()));
  }

  private static SeriesLimits.Special override(Section section) {
    String tenant = section.optional("tenant", NON_EMPTY_TEXT, "Default: every tenant.").orElse("");
    String metric =
        section
            .optional(
                "metric",
                NON_EMPTY_TEXT.map(LimitsConfig::plainName),
                "An output's name. Without it, the limit is for the whole tenant.")
            .orElse("");
    Long maxSeries = section.required("max_series", SERIES, "The limit.");
    if (!section.has("tenant") && !section.has("metric")) {
      section.report("metric", "is missing, and so is tenant", "name one of them, or both");
    }
    return new SeriesLimits.Special(tenant, metric, maxSeries == null ? 0 : maxSeries);
  }

  private static String plainName(String name) {
    if (!name.matches("[a-zA-Z_:][a-zA-Z0-9_:]*")) {
      throw new InvalidValueException(
          "\"" + name + "\" is no metric's name", "write it as the store has it, without patterns");
    }
    return name;
  }
}
