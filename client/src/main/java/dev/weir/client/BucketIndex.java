package dev.weir.client;

import java.util.stream.IntStream;

/**
 * Finds a value's exponential bucket. At a scale, bucket i holds the values above b^i, up to and
 * including b^(i+1), where b is 2^(2^-scale). That is how OpenTelemetry numbers them.
 */
final class BucketIndex {
  static final int MAX_SCALE = 20;

  /** Up to this scale, a table takes the place of a logarithm. */
  static final int MAX_TABLE_SCALE = 10;

  private static final int MANTISSA_BITS = 52;
  private static final long BITS_OF_ONE = Double.doubleToRawLongBits(1);
  private static final long[] WHOLE_OCTAVES = {-BITS_OF_ONE};
  private static final long[][] TABLES =
      IntStream.rangeClosed(0, MAX_TABLE_SCALE).mapToObj(BucketIndex::build).toArray(long[][]::new);

  private BucketIndex() {}

  /** The value must be finite, and at least {@link Double#MIN_NORMAL}. */
  static int of(double value, int scale) {
    if (scale <= MAX_TABLE_SCALE) {
      return of(Double.doubleToRawLongBits(value), scale, table(scale));
    }
    int exponent = Math.getExponent(value);
    double octaves = Math.log(Math.scalb(value, -exponent)) / Math.log(2);
    return (exponent << scale) + (int) Math.ceil(Math.scalb(octaves, scale)) - 1;
  }

  /** As above, for a loop that has the value's bits, and has fetched the scale's table. */
  static int of(long bits, int scale, long[] table) {
    long below = bits - 1; // so that a value on an edge is in the lower bucket
    int slice = (int) (below >>> (MANTISSA_BITS - 1 - scale)) & (table.length - 1);
    return (int) ((below + table[slice]) >> (MANTISSA_BITS - scale));
  }

  static long[] table(int scale) {
    return scale < 0 ? WHOLE_OCTAVES : TABLES[scale];
  }

  /**
   * A double's bits are nearly its logarithm, in fixed point. The table has the correction for each
   * slice of the mantissa. A slice meets one edge at most, which its correction puts exactly on a
   * whole bucket number.
   */
  private static long[] build(int scale) {
    long[] corrections = new long[2 << scale];
    int bucket = 0;
    for (int slice = 0; slice < corrections.length; slice++) {
      long sliceEnd = BITS_OF_ONE + ((slice + 1L) << (MANTISSA_BITS - 1 - scale));
      long edge = Double.doubleToRawLongBits(StrictMath.pow(2, Math.scalb(bucket + 1.0, -scale)));
      corrections[slice] = ((bucket + 1L) << (MANTISSA_BITS - scale)) - Math.min(edge, sliceEnd);
      bucket += edge <= sliceEnd ? 1 : 0;
    }
    return corrections;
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
