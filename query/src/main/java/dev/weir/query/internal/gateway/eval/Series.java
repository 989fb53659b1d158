package dev.weir.query.internal.gateway.eval;

import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.promql.Grouping;
import dev.weir.query.internal.promql.Matcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Labels, and for each step of a grid a value or a gap. A series has one owner, so an operator may
 * change the one that it was given.
 */
public final class Series {
  /** The order in which Prometheus returns series. */
  static final Comparator<Series> BY_LABELS =
      Comparator.comparing(
          series -> series.labels.entrySet(),
          Comparators.lexicographical(
              Map.Entry.<String, String>comparingByKey()
                  .thenComparing(Map.Entry.comparingByValue())));

  // A NaN that no arithmetic gives.
  private static final long GAP_BITS = 0x7ff8_0000_0000_0badL;
  static final double GAP = Double.longBitsToDouble(GAP_BITS);

  private ImmutableSortedMap<String, String> labels;
  private final double[] values;

  /** Only {@link Workspace} makes one, having charged for it. */
  Series(Map<String, String> labels, int steps) {
    this.labels = ImmutableSortedMap.copyOf(labels);
    values = new double[steps];
    Arrays.fill(values, GAP);
  }

  public Map<String, String> labels() {
    return labels;
  }

  public int steps() {
    return values.length;
  }

  public boolean has(int step) {
    return Double.doubleToRawLongBits(values[step]) != GAP_BITS;
  }

  public double get(int step) {
    return values[step];
  }

  /** The steps that have a value. */
  public int[] present() {
    int[] steps = new int[values.length];
    int count = 0;
    for (int step = 0; step < values.length; step++) {
      steps[count] = step;
      count += has(step) ? 1 : 0;
    }
    return Arrays.copyOf(steps, count);
  }

  double[] at(int[] steps) {
    double[] picked = new double[steps.length];
    Arrays.setAll(picked, i -> values[steps[i]]);
    return picked;
  }

  void set(int step, double value) {
    values[step] = value;
  }

  String label(String name) {
    return labels.getOrDefault(name, "");
  }

  /** The empty value removes the label. */
  Series setLabel(String name, String value) {
    if (!label(name).equals(value)) {
      labels = ImmutableSortedMap.copyOf(with(labels, name, value));
    }
    return this;
  }

  Series dropName() {
    return setLabel(Matcher.NAME, "");
  }

  /** The labels that a grouping keeps. The name stays only where {@code by} lists it. */
  Map<String, String> group(Grouping grouping) {
    return ImmutableSortedMap.copyOfSorted(
        Maps.filterKeys(
            labels,
            name -> grouping.keeps(name) && !(grouping.without() && name.equals(Matcher.NAME))));
  }

  static Map<String, String> with(Map<String, String> labels, String name, String value) {
    Map<String, String> changed = new TreeMap<>(labels);
    changed.compute(name, (key, old) -> value.isEmpty() ? null : value);
    return changed;
  }

  static Map<Map<String, String>, List<Series>> groups(List<Series> vector, Grouping grouping) {
    Map<Map<String, String>, List<Series>> groups = new LinkedHashMap<>();
    vector.forEach(s -> groups.computeIfAbsent(s.group(grouping), key -> new ArrayList<>()).add(s));
    return groups;
  }

  /** Leaves out the empty, and joins those with equal labels, which must not share a step. */
  static List<Series> distinct(List<Series> vector) {
    Map<Map<String, String>, Series> byLabels = new LinkedHashMap<>();
    for (Series series : vector) {
      int[] steps = series.present();
      Series first = steps.length == 0 ? null : byLabels.putIfAbsent(series.labels, series);
      for (int i = 0; first != null && i < steps.length; i++) {
        if (first.has(steps[i])) {
          throw ApiException.execution(
              "two series of a result have the same labels, " + first.labels);
        }
        first.set(steps[i], series.get(steps[i]));
      }
    }
    return new ArrayList<>(byLabels.values());
  }
}
