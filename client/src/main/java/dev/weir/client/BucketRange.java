package dev.weir.client;

import dev.weir.client.export.Buckets;
import java.util.Arrays;

/** The counts of neighbouring buckets, in an array that never grows. */
final class BucketRange {
  private final long[] counts;
  private int lowest;
  private int length;

  BucketRange(int maxBuckets) {
    counts = new long[maxBuckets];
  }

  /** Counts one in the bucket, unless the range would then be too long. */
  boolean tryIncrement(int index) {
    long place = (long) index - lowest;
    if (place >= 0 && place < length) {
      counts[(int) place]++;
      return true;
    }
    return tryExtendTo(index);
  }

  /** Counts one in a bucket that is known to be in the range. */
  void increment(int index) {
    counts[index - lowest]++;
  }

  private boolean tryExtendTo(int index) {
    if (length == 0) {
      lowest = index;
    }
    int from = Math.min(lowest, index);
    long needed = Math.max((long) lowest + length, index + 1L) - from;
    if (needed > counts.length) {
      return false;
    }
    int shift = lowest - from;
    System.arraycopy(counts, 0, counts, shift, length);
    Arrays.fill(counts, 0, shift, 0);
    lowest = from;
    length = (int) needed;
    counts[index - lowest]++;
    return true;
  }

  /** Joins the buckets in pairs, which lowers the scale by one. */
  void halve() {
    if (length == 0) {
      return;
    }
    int from = lowest >> 1;
    for (int place = 1; place < length; place++) {
      long count = counts[place];
      counts[place] = 0;
      counts[((lowest + place) >> 1) - from] += count;
    }
    length = ((lowest + length - 1) >> 1) - from + 1;
    lowest = from;
  }

  Buckets drain() {
    var buckets = new Buckets(lowest, Arrays.copyOf(counts, length));
    Arrays.fill(counts, 0, length, 0);
    length = 0;
    return buckets;
  }
}
