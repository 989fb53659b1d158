package dev.weir.common.config;

import dev.weir.common.yaml.Section;

/** Answers the keys of a pasted Prometheus configuration that Weir does not have. */
final class PrometheusKeys {
  private static final String ABSENT = "is a setting of Prometheus that Weir does not have";
  private static final String NO_DISCOVERY = "is a discovery that Weir does not have";

  private PrometheusKeys() {}

  static void checkTop(Section top) {
    top.refuse(
        "global",
        ABSENT,
        "put its scrape settings under scrape.defaults, and external_labels at the top");
    top.refuse("alerting|rule_files", ABSENT, "remove it, and evaluate rules where the store is");
  }

  static void checkJob(Section job) {
    job.refuse(
        "kubernetes_sd_configs",
        NO_DISCOVERY,
        "for pods, set scrape.pods.enabled and annotate them with prometheus.io/scrape; for a Service's endpoints,"
            + " use dns_sd_configs with a headless Service; or let Prometheus scrape and remote-write to Weir");
    job.refuse(
        "consul_sd_configs",
        NO_DISCOVERY,
        "use dns_sd_configs with NAME.service.consul, or let Prometheus scrape and remote-write to Weir");
    job.refuse(
        "\\w+_sd_configs?",
        NO_DISCOVERY,
        "write the targets to a file for file_sd_configs, use dns_sd_configs, or let Prometheus scrape and remote-write to Weir");
    job.refuse("target_limit", ABSENT, "use scrape.max_targets");
    job.refuse(
        "label_(name_length_|value_length_)?limit",
        ABSENT,
        "use limits.max_labels, max_label_name_bytes and max_label_value_bytes");
    job.refuse(
        "oauth2|http_headers",
        ABSENT,
        "use authorization.credentials_file, or let Prometheus scrape and remote-write to Weir");
    job.refuse(
        "metric_name_(validation|escaping)_scheme",
        ABSENT,
        "remove it; any name is taken, and written with underscores");
    job.refuse(
        "convert_classic_histograms_to_nhcb|native_histogram_\\w+",
        ABSENT,
        "remove it; histograms keep their classic buckets");
    // These change no series.
    job.ignore(
        "enable_http2|always_scrape_classic_histograms|scrape_classic_histograms|keep_dropped_targets");
    job.refuse("scrape_failure_log_file|extra_scrape_metrics", ABSENT, "remove it");
  }
}
