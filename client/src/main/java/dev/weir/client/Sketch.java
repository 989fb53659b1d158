package dev.weir.client;

import dev.weir.client.export.Distribution;
import java.util.Arrays;
import java.util.TreeMap;

/** An exponential histogram of fixed size, which gets coarser to fit. Not thread-safe. */
final class Sketch {
  private Settings settings;
  private BucketRange positive;
  private BucketRange negative;

  // Exponential buckets straddle round numbers, so the bounds that exporters name are counted too.
  private double[] bounds;
  private long[] countsByBound;

  private int scale;
  private long zeros;
  private double sum;
  private double min = Double.POSITIVE_INFINITY;
  private double leastPositive = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  Sketch(Settings settings) {
    adopt(settings);
  }

  /** A series can be older than the client, whose settings it then takes up. */
  @SuppressWarnings("ReferenceEquality") // a client has one instance
  void adoptIfEmpty(Settings current) {
    if (current != settings && min > max) {
      adopt(current);
    }
  }

  private void adopt(Settings current) {
    settings = current;
    scale = current.initialScale();
    positive = new BucketRange(current.maxBuckets());
    negative = new BucketRange(current.maxBuckets());
    bounds = current.exactBounds().stream().mapToDouble(Double::doubleValue).sorted().toArray();
    countsByBound = new long[bounds.length + 1];
  }

  /** Adds the values whose bits are in this part of an array. */
  void addAll(long[] bits, int from, int to) {
    for (int next = addFamiliar(bits, from, to);
        next < to;
        next = addFamiliar(bits, next + 1, to)) {
      add(Double.longBitsToDouble(bits[next]));
    }
  }

  /**
   * Adds values for as long as each lies between two positive ones seen before, as nearly all do.
   * Their buckets exist, so there is nothing to check. Returns where it stopped.
   */
  private int addFamiliar(long[] bits, int from, int to) {
    int currentScale = scale;
    if (currentScale > BucketIndex.MAX_TABLE_SCALE) {
      return from;
    }
    long[] table = BucketIndex.table(currentScale);
    BucketRange range = positive;
    // Positive doubles are in the order of their bits.
    long least = Double.doubleToRawLongBits(leastPositive);
    long greatest = Double.doubleToRawLongBits(max);
    double total = sum;
    int next = from;
    for (; next < to && bits[next] >= least && bits[next] <= greatest; next++) {
      total += Double.longBitsToDouble(bits[next]);
      range.increment(BucketIndex.of(bits[next], currentScale, table));
    }
    sum = total;
    for (int added = from; bounds.length > 0 && added < next; added++) {
      countByBound(Double.longBitsToDouble(bits[added]));
    }
    return next;
  }

  void add(double value) {
    sum += value;
    if (value < min) {
      min = value;
    }
    if (value > max) {
      max = value;
    }
    if (value >= Double.MIN_NORMAL) {
      increment(positive, value);
      leastPositive = Math.min(leastPositive, value);
    } else if (value <= -Double.MIN_NORMAL) {
      increment(negative, -value);
    } else {
      zeros++;
    }
    countByBound(value);
  }

  private void countByBound(double value) {
    int bound = 0;
    while (bound < bounds.length && value > bounds[bound]) {
      bound++;
    }
    countsByBound[bound]++;
  }

  private void increment(BucketRange range, double magnitude) {
    for (int index = BucketIndex.of(magnitude, scale); !range.tryIncrement(index); index >>= 1) {
      positive.halve();
      negative.halve();
      scale--;
    }
  }

  /** Returns what was added, and starts again at the finest scale. */
  Distribution drain() {
    var atMost = new TreeMap<Double, Long>();
    long running = 0;
    for (int bound = 0; bound < bounds.length; bound++) {
      running += countsByBound[bound];
      atMost.put(bounds[bound], running);
    }
    var drained =
        new Distribution(scale, negative.drain(), zeros, positive.drain(), sum, min, max, atMost);
    Arrays.fill(countsByBound, 0);
    scale = settings.initialScale();
    zeros = 0;
    sum = 0;
    min = Double.POSITIVE_INFINITY;
    leastPositive = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
    return drained;
  }
}
