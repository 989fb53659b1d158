package dev.weir.query.internal.gateway.eval;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Fits a step function. Every point starts as a segment, and the neighbours whose merging adds the
 * least squared error are merged, until that would add more than the noise can explain.
 */
final class Levels {
  // Times the noise's variance and the logarithm of the length. At 2, plain noise often shows
  // steps.
  private static final double PENALTY = 4;

  private Levels() {}

  private static final class Segment {
    final int start;
    int length = 1;
    double mean;
    @Nullable Segment previous;
    @Nullable Segment next;

    Segment(int start, double mean) {
      this.start = start;
      this.mean = mean;
    }
  }

  /** It is out of date once either segment's length has changed. */
  private record Merge(Segment left, int leftLength, Segment right, int rightLength, double cost) {
    static Merge of(Segment left, Segment right) {
      double gap = left.mean - right.mean;
      double cost = gap * gap * left.length * right.length / (left.length + right.length);
      return new Merge(left, left.length, right, right.length, cost);
    }

    boolean isCurrent() {
      return left.length == leftLength && right.length == rightLength;
    }
  }

  /** Returns each value's level. There are at least two values, all finite. */
  static double[] fit(double[] values) {
    double maxCost = PENALTY * noiseVariance(values) * Math.log(values.length);
    var merges =
        new PriorityQueue<Merge>(
            Comparator.comparingDouble(Merge::cost).thenComparingInt(merge -> merge.left.start));
    Segment first = new Segment(0, values[0]);
    Segment last = first;
    for (int i = 1; i < values.length; i++) {
      Segment next = new Segment(i, values[i]);
      link(last, next, merges);
      last = next;
    }
    while (!merges.isEmpty() && merges.element().cost <= maxCost) {
      Merge merge = merges.remove();
      if (merge.isCurrent()) {
        join(merge.left, merge.right, merges);
      }
    }
    double[] levels = new double[values.length];
    for (Segment segment = first; segment != null; segment = segment.next) {
      Arrays.fill(levels, segment.start, segment.start + segment.length, segment.mean);
    }
    return levels;
  }

  private static void join(Segment left, Segment right, PriorityQueue<Merge> merges) {
    left.length += right.length;
    left.mean += (right.mean - left.mean) * right.length / left.length;
    right.length = 0;
    left.next = null;
    if (right.next != null) {
      link(left, right.next, merges);
    }
    if (left.previous != null) {
      link(left.previous, left, merges);
    }
  }

  private static void link(Segment left, Segment right, PriorityQueue<Merge> merges) {
    left.next = right;
    right.previous = left;
    merges.add(Merge.of(left, right));
  }

  /** From the differences between neighbours, few of which a change of level touches. */
  private static double noiseVariance(double[] values) {
    double[] changes = new double[values.length - 1];
    Arrays.setAll(changes, i -> values[i + 1] - values[i]);
    double typical = Statistics.median(Arrays.stream(changes).map(Math::abs).toArray());
    if (typical > 0) {
      return Math.pow(typical / Line.NORMAL_MEDIAN_DEVIATION, 2) / 2;
    }
    // Mostly flat. What noise there is shows as changes that the next point takes back.
    double takenBack = 0;
    for (int i = 1; i < changes.length; i++) {
      takenBack -= changes[i - 1] * changes[i];
    }
    return Math.max(0, takenBack / changes.length);
  }
}
