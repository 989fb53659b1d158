package dev.weir.client;

/**
 * Finds a value's exponential bucket. At a scale, bucket i holds the values above b^i, up to and
 * including b^(i+1), where b is 2^(2^-scale). That is how OpenTelemetry numbers them.
 */
final class BucketIndex {
  static final int MAX_SCALE = 20;

  // Up to this scale, tables over the mantissa take the place of a logarithm.
  private static final int TABLE_SCALE = 10;
  private static final int MANTISSA_BITS = 52;
  private static final long MANTISSA = (1L << MANTISSA_BITS) - 1;
  // Equal slices of the mantissa, so narrow that each meets two buckets at most.
  private static final int SLICE_SHIFT = MANTISSA_BITS - TABLE_SCALE - 1;

  private static final long[] BUCKET_END = new long[1 << TABLE_SCALE];
  private static final short[] FIRST_BUCKET_OF_SLICE = new short[2 << TABLE_SCALE];

  static {
    int last = BUCKET_END.length - 1;
    for (int bucket = 0; bucket < last; bucket++) {
      double end = StrictMath.pow(2, (bucket + 1.0) / BUCKET_END.length);
      BUCKET_END[bucket] = Double.doubleToRawLongBits(end) & MANTISSA;
    }
    BUCKET_END[last] = MANTISSA + 1;
    short bucket = 0;
    for (int slice = 0; slice < FIRST_BUCKET_OF_SLICE.length; slice++) {
      if (((long) slice << SLICE_SHIFT) >= BUCKET_END[bucket]) {
        bucket++;
      }
      FIRST_BUCKET_OF_SLICE[slice] = bucket;
    }
  }

  private BucketIndex() {}

  /** The value must be finite, and at least {@link Double#MIN_NORMAL}. */
  static int of(double value, int scale) {
    // Going by the double just below puts a value that is on an edge into the lower bucket.
    long bits = Double.doubleToRawLongBits(value) - 1;
    int exponent = (int) (bits >>> MANTISSA_BITS) - Double.MAX_EXPONENT;
    long mantissa = bits & MANTISSA;
    if (scale > TABLE_SCALE) {
      double octaves = Math.log1p(Math.scalb((double) mantissa, -MANTISSA_BITS)) / Math.log(2);
      return (exponent << scale) + Math.min((int) Math.scalb(octaves, scale), (1 << scale) - 1);
    }
    int bucket = FIRST_BUCKET_OF_SLICE[(int) (mantissa >>> SLICE_SHIFT)];
    bucket += (int) ((BUCKET_END[bucket] - 1 - mantissa) >>> 63); // 1 if past the end; no branch
    return ((exponent << TABLE_SCALE) + bucket) >> (TABLE_SCALE - scale);
  }

  /** Returns the coarsest scale at which a bucket's middle is within this share of its values. */
  static int scaleFor(double relativeError) {
    int scale = 0;
    while (scale < MAX_SCALE
        && Math.pow(2, Math.scalb(1.0, -scale)) > (1 + relativeError) / (1 - relativeError)) {
      scale++;
    }
    return scale;
  }
}
