package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/** A reusable histogram or summary. Its family's type says which fields are in use. */
public final class HistogramPoint {
  public double count;

  /** NaN where the sender gave none. */
  public double sum;

  /** Explicit histograms: rising, finite, inclusive upper bounds. Summaries: the quantiles. */
  public final DoubleList bounds = new DoubleList();

  /**
   * Each bucket's own count, not a running total. Explicit histograms: one more than the bounds, or
   * none. Exponential: the positive buckets. Summaries: the value at each quantile.
   */
  public final DoubleList counts = new DoubleList();

  public final DoubleList negativeCounts = new DoubleList();

  /** As in OTLP, bucket i of an exponential histogram is (base^i, base^(i+1)]. */
  public int scale;

  /** The index of the first of {@link #counts}. */
  public int offset;

  public int negativeOffset;
  public double zeroCount;
  public double zeroThreshold;

  public void clear() {
    count = 0;
    sum = 0;
    bounds.clear();
    counts.clear();
    negativeCounts.clear();
    scale = 0;
    offset = 0;
    negativeOffset = 0;
    zeroCount = 0;
    zeroThreshold = 0;
  }

  public void write(ByteWriter out) {
    out.putDouble(count);
    out.putDouble(sum);
    bounds.write(out);
    counts.write(out);
    negativeCounts.write(out);
    putSigned(scale, out);
    putSigned(offset, out);
    putSigned(negativeOffset, out);
    out.putDouble(zeroCount);
    out.putDouble(zeroThreshold);
  }

  /** How many bounds and counts it holds. */
  public int width() {
    return bounds.size() + counts.size() + negativeCounts.size();
  }

  /** How many bounds a written point has, without reading them. */
  public static int countBounds(byte[] bytes, int offset) {
    // The varint that follows the count and the sum. A ByteReader would be an object per sample.
    int count = 0;
    for (int at = offset + 2 * Double.BYTES, shift = 0; ; at++, shift += 7) {
      count |= (bytes[at] & 0x7f) << shift;
      if (bytes[at] >= 0) {
        return count;
      }
    }
  }

  public void read(ByteReader in) {
    count = in.getDouble();
    sum = in.getDouble();
    bounds.read(in);
    counts.read(in);
    negativeCounts.read(in);
    scale = getSigned(in);
    offset = getSigned(in);
    negativeOffset = getSigned(in);
    zeroCount = in.getDouble();
    zeroThreshold = in.getDouble();
  }

  private static void putSigned(int value, ByteWriter out) {
    out.putVarint(Integer.toUnsignedLong((value << 1) ^ (value >> 31)));
  }

  private static int getSigned(ByteReader in) {
    int zigzag = (int) in.getVarint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }
}
