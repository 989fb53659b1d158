package dev.weir.aggregator.engine.rollup;

import dev.weir.aggregator.engine.cell.ClassicBuckets;
import dev.weir.aggregator.flush.SeriesWriter;
import org.jspecify.annotations.Nullable;

/** Writes explicit buckets as the several series that Prometheus knows them by. */
final class ClassicSeries {
  private ClassicSeries() {}

  static void write(
      ClassicBuckets buckets,
      Closing window,
      long timeMillis,
      long startMillis,
      Exemplars exemplars) {
    double count = 0;
    double above = Double.NEGATIVE_INFINITY;
    for (int i = 0; i <= buckets.size(); i++) {
      count += buckets.countIn(i);
      if (buckets.hasBuckets()) {
        SeriesWriter writer = window.open(Part.BUCKET, buckets.bound(i), startMillis);
        writer.sample(timeMillis, count);
        exemplars.write(writer, above, buckets.bound(i));
        above = buckets.bound(i);
      }
    }
    window.open(Part.COUNT, 0, startMillis).sample(timeMillis, count);
    if (buckets.hasSum()) {
      window.open(Part.SUM, 0, startMillis).sample(timeMillis, buckets.sum());
    }
  }

  /** How many series such a histogram is written as. */
  static int count(ClassicBuckets buckets) {
    return (buckets.hasBuckets() ? buckets.size() + 1 : 0) + (buckets.hasSum() ? 2 : 1);
  }

  /** The most series that this many bounds make, with +Inf, a count and a sum. */
  static int countFor(int bounds) {
    return bounds + 3;
  }

  /** Writes only the series that {@code before} lacks, which start with these samples. */
  static void writeAdded(
      ClassicBuckets buckets, ClassicBuckets before, Closing window, long timeMillis) {
    double count = 0;
    for (int i = 0; buckets.hasBuckets() && i <= buckets.size(); i++) {
      count += buckets.countIn(i);
      if (!before.hasBound(buckets.bound(i))) {
        window.open(Part.BUCKET, buckets.bound(i), timeMillis).sample(timeMillis, count);
      }
    }
    if (buckets.hasSum() && !before.hasSum()) {
      window.open(Part.SUM, 0, timeMillis).sample(timeMillis, buckets.sum());
    }
  }

  /** Ends the series that {@code next} lacks, or all of them. */
  static void markStale(
      ClassicBuckets buckets, @Nullable ClassicBuckets next, Closing window, long timeMillis) {
    for (int i = 0; buckets.hasBuckets() && i <= buckets.size(); i++) {
      if (next == null || !next.hasBound(buckets.bound(i))) {
        window.open(Part.BUCKET, buckets.bound(i), 0).stale(timeMillis, false);
      }
    }
    if (next == null) {
      window.open(Part.COUNT, 0, 0).stale(timeMillis, false);
    }
    if (buckets.hasSum() && (next == null || !next.hasSum())) {
      window.open(Part.SUM, 0, 0).stale(timeMillis, false);
    }
  }
}
