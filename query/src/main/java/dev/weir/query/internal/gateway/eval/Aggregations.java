package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.SampleText;
import dev.weir.query.internal.promql.Grouping;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** PromQL's aggregations. */
final class Aggregations {
  interface Reducer {
    double reduce(double[] values, int step);
  }

  private Aggregations() {}

  static List<Series> reduce(
      List<Series> vector, Grouping grouping, Workspace workspace, Reducer reducer) {
    List<Series> results = new ArrayList<>();
    Series.groups(vector, grouping)
        .forEach(
            (labels, members) -> {
              Series result = workspace.series(labels, members.get(0).steps());
              double[] values = new double[members.size()];
              for (int step = 0; step < result.steps(); step++) {
                int count = 0;
                for (Series member : members) {
                  values[count] = member.get(step);
                  count += member.has(step) ? 1 : 0;
                }
                if (count > 0) {
                  result.set(step, reducer.reduce(Arrays.copyOf(values, count), step));
                }
              }
              results.add(result);
            });
    return results;
  }

  /** {@code topk} with a sign of -1, {@code bottomk} with 1. NaN ranks last in both. */
  static List<Series> keepFirst(
      List<Series> vector, Grouping grouping, double[] counts, int sign, Workspace workspace) {
    List<Series> results = new ArrayList<>();
    for (List<Series> members : Series.groups(vector, grouping).values()) {
      List<Series> ranked = new ArrayList<>(members);
      for (int step = 0; step < counts.length; step++) {
        workspace.checkWanted();
        ranked.sort(byValue(step, sign));
        long left = (long) counts[step];
        for (Series member : ranked) {
          if (member.has(step) && left-- <= 0) {
            member.set(step, Series.GAP);
          }
        }
      }
      results.addAll(ranked);
    }
    return results;
  }

  static Comparator<Series> byValue(int step, int sign) {
    return Comparator.comparingDouble(series -> sign * series.get(step));
  }

  static List<Series> countValues(
      List<Series> vector, Grouping grouping, String label, Workspace workspace) {
    Map<Map<String, String>, Series> counts = new LinkedHashMap<>();
    for (Series series : vector) {
      Map<String, String> group = series.group(grouping);
      for (int step : series.present()) {
        Series count =
            counts.computeIfAbsent(
                Series.with(group, label, SampleText.format(series.get(step))),
                labels -> workspace.series(labels, series.steps()));
        count.set(step, count.has(step) ? count.get(step) + 1 : 1);
      }
    }
    return new ArrayList<>(counts.values());
  }
}
