package dev.weir.cli.usage;

import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.report.Sightings;
import java.util.List;

/**
 * What the admin listener can tell of the cluster. Safe on any thread; a call may wait a few
 * seconds. What a user got wrong is an {@link IllegalArgumentException} with a message for them.
 */
public interface Insight {
  Report usage(Query query) throws UnavailableException;

  /** Recent series that fit a filter, which routers then watch for a little while longer. */
  Sightings sample(String filter) throws UnavailableException;

  /** The lines that {@code weir explain} would print, under this process's rules and ring. */
  List<String> explain(String series, String tenant, String type, String source);
}
