package dev.weir.aggregator.engine.cell;

/** The edges of base-2 exponential buckets. Bucket i is (base^i, base^(i+1)], as in OTLP. */
final class Scales {
  static final int MIN = -4;
  static final int MAX = 8;

  /** The scale at which single measurements start. */
  static final int RAW = 3;

  private static final int STEPS = 1 << MAX;
  private static final double[] EDGES = new double[STEPS];

  static {
    for (int i = 0; i < STEPS; i++) {
      EDGES[i] = StrictMath.pow(2, (double) i / STEPS);
    }
  }

  private Scales() {}

  static double lowerEdge(int index, int scale) {
    int finest = index << (MAX - scale);
    return Math.min(Double.MAX_VALUE, Math.scalb(EDGES[finest & (STEPS - 1)], finest >> MAX));
  }

  /** The bucket of a positive, finite value at {@link #RAW}. Unlike a logarithm, it is exact. */
  static int rawIndex(double value) {
    if (value < Double.MIN_NORMAL) {
      return rawIndex(value * 0x1p64) - (64 << RAW);
    }
    int exponent = Math.getExponent(value);
    double mantissa = Math.scalb(value, -exponent);
    int edgesBelow = 0;
    for (int i = 0; i < STEPS; i += STEPS >> RAW) {
      edgesBelow += EDGES[i] < mantissa ? 1 : 0;
    }
    return (exponent << RAW) + edgesBelow - 1;
  }

  /** Whether these buckets lie within about the range of a double, which bounds their number. */
  static boolean inRange(int offset, int size, int scale) {
    int shift = (int) Math.min(Long.SIZE - 1, (long) scale - MIN);
    return size == 0
        || ((long) offset >> shift >= -70 && ((long) offset + size - 1) >> shift <= 66);
  }
}
