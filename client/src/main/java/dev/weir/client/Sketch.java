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
    } else if (value <= -Double.MIN_NORMAL) {
      increment(negative, -value);
    } else {
      zeros++;
    }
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
    max = Double.NEGATIVE_INFINITY;
    return drained;
  }
}
