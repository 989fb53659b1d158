package dev.weir.common.rules;

/** The way a series came in. */
public enum Source {
  OTLP,
  STATSD,
  REMOTE_WRITE,
  SCRAPE,
  GRAPHITE
}
