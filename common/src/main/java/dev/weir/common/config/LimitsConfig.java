package dev.weir.common.config;

import static dev.weir.common.yaml.Scalars.bytes;
import static dev.weir.common.yaml.Scalars.integer;
import static dev.weir.common.yaml.Scalars.wholeNumber;

import dev.weir.common.yaml.Section;

/** The {@code limits} section. */
public record LimitsConfig(
    int maxRequestBytes,
    int maxConnections,
    int maxLabels,
    int maxLabelNameBytes,
    int maxLabelValueBytes,
    long maxInputSeries) {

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
        section.get(
            "max_input_series",
            wholeNumber(1, 1L << 40),
            "10000000",
            "The most input series that one aggregator keeps in memory."));
  }
}
