package dev.weir.cli.usage.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@code /api/v1/sample} serves: recent series that fit a filter, newest first. */
public record Sightings(List<Seen> series) {
  /** One incoming series, before relabelling. */
  public record Seen(
      long timeMillis,
      String tenant,
      String series,
      @Nullable String type,
      @Nullable String source) {
    public Seen(long timeMillis, String tenant, String series) {
      this(timeMillis, tenant, series, null, null);
    }
  }
}
