package dev.weir.query.internal.advice;

import dev.weir.cli.usage.report.MetricUsage;
import dev.weir.query.internal.impact.KnownQueries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/**
 * The advice for all metrics, those that save the most first.
 *
 * @param unread rules that would drop the metrics that no known query reads
 */
public record ClusterAdvice(List<Proposal> rollups, List<Proposal> unread) {
  /** With no usage, the metrics are those that the queries name. */
  public static ClusterAdvice of(RuleAdvisor advisor, KnownQueries known, List<MetricUsage> usage) {
    Map<String, List<MetricUsage>> byName = new TreeMap<>();
    usage.forEach(
        metric -> byName.computeIfAbsent(metric.name(), name -> new ArrayList<>()).add(metric));
    if (usage.isEmpty()) {
      Set<String> recorded =
          known.queries().stream().map(query -> query.query().name()).collect(Collectors.toSet());
      known.names().stream()
          .filter(
              name -> !name.contains(":") && !name.startsWith("ALERTS") && !recorded.contains(name))
          .forEach(name -> byName.put(name, List.of()));
    }
    return new ClusterAdvice(each(byName, advisor::rollup), each(byName, advisor::dropIfUnread));
  }

  private static List<Proposal> each(
      Map<String, List<MetricUsage>> byName,
      BiFunction<String, List<MetricUsage>, Optional<Proposal>> advise) {
    return byName.entrySet().stream()
        .flatMap(metric -> advise.apply(metric.getKey(), metric.getValue()).stream())
        .sorted(Comparator.comparingLong(Proposal::saved).reversed())
        .toList();
  }

  /** Entries to append to {@code rules}, each under a comment. */
  public String yaml(boolean preview) {
    StringBuilder out = new StringBuilder();
    for (Proposal rollup : rollups) {
      String saves =
          rollup.series() == 0
              ? "What it saves is not known without --url."
              : String.format(
                  Locale.ROOT,
                  "Saves at least %,d of %,d series.",
                  rollup.saved(),
                  rollup.series());
      out.append("  # ")
          .append(saves)
          .append(" Read by ")
          .append(rollup.readers())
          .append(rollup.readers() == 1 ? " query.\n" : " queries.\n")
          .append(rollup.yaml(preview));
    }
    if (!unread.isEmpty()) {
      out.append("  # No known query reads the metrics below. To drop one, remove its preview.\n");
    }
    for (Proposal drop : unread) {
      out.append(
              String.format(
                  Locale.ROOT, "  # Would save %,d series. Read by 0 queries.\n", drop.saved()))
          .append(drop.yaml(true));
    }
    return out.toString();
  }
}
