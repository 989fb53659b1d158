package dev.weir.cli.usage.report;

import java.util.List;

/** What {@code /api/v1/sample} serves: recent series that fit a filter, newest first. */
public record Sightings(List<Seen> series) {
  /** One incoming series, before relabelling. */
  public record Seen(long timeMillis, String tenant, String series) {}
}
