package dev.weir.router.scrape;

/** The series that tell how a scrape went, under Prometheus's names. */
enum HealthSeries {
  UP("up", "1 if the last scrape succeeded, and 0 if not."),
  DURATION("scrape_duration_seconds", "How long the last scrape took."),
  SCRAPED("scrape_samples_scraped", "The samples on the target's page."),
  KEPT("scrape_samples_post_metric_relabeling", "The samples left after metric relabelling."),
  ADDED("scrape_series_added", "The series that the scrape before did not have.");

  final String metricName;
  final String help;

  HealthSeries(String metricName, String help) {
    this.metricName = metricName;
    this.help = help;
  }
}
