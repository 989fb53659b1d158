package dev.weir.query.internal.impact;

import com.google.common.collect.Sets;
import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.frame.SampleType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The metrics that a cluster has lately received, by the names that they arrive with.
 *
 * @param complete whether these are all of them
 */
public record Traffic(Map<String, Metric> metrics, boolean complete) {
  /** With no cluster to ask, a series may have any name and label. */
  public static final Traffic UNKNOWN = new Traffic(Map.of(), false);

  /** What a store adds to the name of a histogram or summary that arrives whole. */
  public static final List<String> PARTS = List.of("_bucket", "_count", "_sum");

  /** Usage lists no more labels of one metric. */
  private static final int MAX_LABELS = 64;

  /**
   * One metric, of all tenants.
   *
   * @param labels null if it may have any
   * @param types as they were sent; empty if the cluster does not say
   */
  public record Metric(@Nullable Set<String> labels, Set<SampleType> types) {
    static final Metric UNKNOWN = new Metric(null, Set.of());

    boolean mayHave(String label) {
      return labels == null || labels.contains(label);
    }

    boolean has(String label) {
      return labels != null && labels.contains(label);
    }

    /** Whether a store has it as {@link #PARTS}. */
    public boolean hasParts() {
      return types.stream().anyMatch(Traffic::hasParts);
    }

    private Metric plus(Metric other) {
      Set<String> both =
          labels == null || other.labels == null
              ? null
              : new TreeSet<>(Sets.union(labels, other.labels));
      return new Metric(both, Set.copyOf(Sets.union(types, other.types)));
    }
  }

  public static Traffic of(Report report) {
    Map<String, Metric> metrics = new TreeMap<>();
    for (MetricUsage usage : report.metrics()) {
      Set<String> labels =
          usage.labels().stream()
              .map(MetricUsage.Label::name)
              .collect(Collectors.toCollection(TreeSet::new));
      boolean sure = !report.partial() && labels.size() < MAX_LABELS;
      metrics.merge(
          usage.name(), new Metric(sure ? labels : null, Set.copyOf(usage.types())), Metric::plus);
    }
    return new Traffic(
        metrics,
        !report.partial() && !metrics.isEmpty() && report.metricCount() == report.metrics().size());
  }

  public Metric get(String name) {
    return metrics.getOrDefault(name, Metric.UNKNOWN);
  }

  /** The names under which a store has a metric that is passed. */
  public List<String> storedNames(String name) {
    return get(name).hasParts()
        ? Stream.concat(Stream.of(name), PARTS.stream().map(name::concat)).toList()
        : List.of(name);
  }

  static boolean hasParts(SampleType type) {
    return type == SampleType.CUMULATIVE_HISTOGRAM
        || type == SampleType.DELTA_HISTOGRAM
        || type == SampleType.SUMMARY;
  }

  /** The histogram or summary of which this name could be a part. */
  public static Optional<String> familyOf(String name) {
    return PARTS.stream()
        .filter(part -> name.endsWith(part) && name.length() > part.length())
        .map(part -> name.substring(0, name.length() - part.length()))
        .findFirst();
  }
}
