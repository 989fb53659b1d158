package dev.weir.cli.usage.internal;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The known queries that read a metric.
 *
 * @param labels for each label, those of them that need it
 * @param advice what the metric's advised rule would do; null if it has none
 */
public record Readers(Some all, Map<String, Some> labels, @Nullable Effect advice) {
  /** A number of queries, and the places of the first few. */
  public record Some(int count, List<String> sources) {}
}
