package dev.weir.query.internal.advice;

import dev.weir.cli.usage.report.MetricUsage;
import java.util.Collection;

/** How many series a metric loses with some of its labels. Usage counts that for single labels. */
final class Savings {
  private Savings() {}

  static long series(MetricUsage metric) {
    return metric.figures().inputSeries();
  }

  /** A lower bound: the least of three upper bounds says what is left. */
  static long atLeast(MetricUsage metric, Collection<String> removed) {
    double combinations = 1;
    long mostForOne = 0;
    boolean outputsKeepTheRest = metric.figures().wantedSeries() > 0;
    for (MetricUsage.Label label : metric.labels()) {
      if (removed.contains(label.name())) {
        mostForOne = Math.max(mostForOne, label.savedSeries());
      } else {
        combinations *= (double) label.values();
        outputsKeepTheRest &= label.kept() || label.values() == 1;
      }
    }
    long fromOutputs =
        outputsKeepTheRest ? metric.figures().wantedSeries() - mostForOne : Long.MAX_VALUE;
    return series(metric)
        - Math.max(1, Math.min(series(metric), Math.min(fromOutputs, (long) combinations)));
  }
}
