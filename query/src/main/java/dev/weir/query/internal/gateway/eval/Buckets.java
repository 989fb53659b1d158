package dev.weir.query.internal.gateway.eval;

import dev.weir.query.internal.gateway.api.SampleText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** One classic histogram at one step. Observations are taken as even within a bucket. */
final class Buckets {
  private static final String BOUND = "le";

  interface Reader {
    double read(Buckets buckets, int step);
  }

  private final double[] bounds;
  private final double[] counts;
  private int size;

  private Buckets(int capacity) {
    bounds = new double[capacity];
    counts = new double[capacity];
  }

  /** Gives a series for each histogram. Series without a bound are left out. */
  static List<Series> map(List<Series> vector, Workspace workspace, Reader reader) {
    Map<Map<String, String>, TreeMap<Double, List<Series>>> histograms = new LinkedHashMap<>();
    for (Series series : vector) {
      double bound = boundOf(series);
      if (!Double.isNaN(bound)) {
        histograms
            .computeIfAbsent(Series.with(series.labels(), BOUND, ""), key -> new TreeMap<>())
            .computeIfAbsent(bound, key -> new ArrayList<>())
            .add(series);
      }
    }
    List<Series> results = new ArrayList<>();
    histograms.forEach(
        (labels, byBound) -> {
          Series result = workspace.series(labels, vector.get(0).steps()).dropName();
          Buckets buckets = new Buckets(byBound.size());
          for (int step = 0; step < result.steps(); step++) {
            buckets.load(byBound, step);
            if (buckets.size > 0) {
              result.set(step, reader.read(buckets, step));
            }
          }
          results.add(result);
        });
    return results;
  }

  double quantile(double q) {
    double total = counts[size - 1];
    if (!(q >= 0 && q <= 1)) {
      return q * Double.POSITIVE_INFINITY;
    } else if (size < 2 || total == 0 || !isComplete()) {
      return Double.NaN;
    }
    double rank = q * total;
    int i = 0;
    while (i < size - 1 && !(counts[i] >= rank)) {
      i++;
    }
    if (i == size - 1) {
      return bounds[size - 2];
    } else if (i == 0 && bounds[0] <= 0) {
      return bounds[0];
    }
    double start = i == 0 ? 0 : bounds[i - 1];
    double below = i == 0 ? 0 : counts[i - 1];
    return start + (bounds[i] - start) * ((rank - below) / (counts[i] - below));
  }

  double observations(double lower, double upper) {
    if (Double.isNaN(lower) || Double.isNaN(upper) || !isComplete()) {
      return Double.NaN;
    }
    // A first bucket that ends at zero or below has no width: its observations are at its bound.
    boolean takesFirst = bounds[0] <= 0 && lower <= bounds[0];
    return lower > upper ? 0 : upTo(upper) - (takesFirst ? 0 : upTo(lower));
  }

  /**
   * Nothing is known of where the last bucket's observations lie, so only infinity reaches them.
   */
  private double upTo(double value) {
    int i = 0;
    while (bounds[i] < value) {
      i++;
    }
    double start = i == 0 ? Math.min(0, bounds[0]) : bounds[i - 1];
    double below = i == 0 ? 0 : counts[i - 1];
    if (value == bounds[i]) {
      return counts[i];
    }
    return value <= start
        ? below
        : below + (counts[i] - below) * (value - start) / (bounds[i] - start);
  }

  private boolean isComplete() {
    return bounds[size - 1] == Double.POSITIVE_INFINITY;
  }

  private void load(SortedMap<Double, List<Series>> byBound, int step) {
    size = 0;
    byBound.forEach(
        (bound, spellings) -> {
          double count = 0;
          boolean present = false;
          for (Series series : spellings) {
            present |= series.has(step);
            count += series.has(step) ? series.get(step) : 0;
          }
          if (present) {
            // A count below the one before is an artefact of rates, which Prometheus levels too.
            counts[size] = size > 0 && count < counts[size - 1] ? counts[size - 1] : count;
            bounds[size++] = bound;
          }
        });
  }

  private static double boundOf(Series series) {
    try {
      return SampleText.parse(series.label(BOUND));
    } catch (NumberFormatException notABucket) {
      return Double.NaN;
    }
  }
}
