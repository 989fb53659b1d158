package dev.weir.router.route;

/** How a metric arrived, which rules can match. */
public enum Protocol {
  OTLP,
  DOGSTATSD,
  STATSD,
  PROMETHEUS,
  OPEN_METRICS,
  GRAPHITE
}
