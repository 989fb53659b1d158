package dev.weir.aggregator.write.encode;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;

/** Writes exponential histograms as Prometheus's native ones, leaving out empty buckets. */
final class NativeHistograms {
  private static final int COUNT = 1;
  private static final int SUM = 3;
  private static final int SCHEMA = 4;
  private static final int ZERO_THRESHOLD = 5;
  private static final int ZERO_COUNT = 6;
  private static final int NEGATIVE_SPANS = 8;
  private static final int POSITIVE_SPANS = 11;
  private static final int TIME = 15;
  // Counted from the field of the spans.
  private static final int DELTAS = 1;
  private static final int FLOAT_COUNTS = 2;
  private static final int SPAN_OFFSET = 1;
  private static final int SPAN_LENGTH = 2;

  private static final double MAX_EXACT_COUNT = 0x1p53;

  private NativeHistograms() {}

  // The reset hint stays unknown: a store works it out, and would not check a wrong one.
  static void put(ByteWriter out, long timeMillis, HistogramPoint point) {
    boolean whole = fitsIntegers(point);
    int histogram = Protobuf.begin(out, V1.SERIES_HISTOGRAMS);
    putCount(out, COUNT, point.count, whole);
    Protobuf.putDouble(out, SUM, point.sum);
    Protobuf.putVarint(out, SCHEMA, Protobuf.zigzag(point.scale));
    Protobuf.putDouble(out, ZERO_THRESHOLD, point.zeroThreshold);
    putCount(out, ZERO_COUNT, point.zeroCount, whole);
    putSide(out, NEGATIVE_SPANS, point.negativeCounts, point.negativeOffset, whole);
    putSide(out, POSITIVE_SPANS, point.counts, point.offset, whole);
    Protobuf.putVarint(out, TIME, timeMillis);
    Protobuf.end(out, histogram);
  }

  static void putStale(ByteWriter out, long timeMillis) {
    int histogram = Protobuf.begin(out, V1.SERIES_HISTOGRAMS);
    putCount(out, COUNT, 0, true);
    Protobuf.tag(out, SUM, Protobuf.FIXED64);
    out.putLong(SeriesWriter.STALE_BITS);
    putCount(out, ZERO_COUNT, 0, true);
    Protobuf.putVarint(out, TIME, timeMillis);
    Protobuf.end(out, histogram);
  }

  /** A store refuses an integer histogram whose buckets do not add up, but not a float one. */
  private static boolean fitsIntegers(HistogramPoint point) {
    double total = point.zeroCount + wholeTotal(point.counts) + wholeTotal(point.negativeCounts);
    return isWhole(point.zeroCount) && isWhole(point.count) && total == point.count;
  }

  /** NaN if any count has a fraction. */
  private static double wholeTotal(DoubleList counts) {
    double total = 0;
    for (int i = 0; i < counts.size(); i++) {
      total += isWhole(counts.get(i)) ? counts.get(i) : Double.NaN;
    }
    return total;
  }

  private static boolean isWhole(double count) {
    return count >= 0 && count < MAX_EXACT_COUNT && count == Math.rint(count);
  }

  /** Written even when 0, since the choice of field tells the two kinds of histogram apart. */
  private static void putCount(ByteWriter out, int integerField, double count, boolean whole) {
    if (whole) {
      Protobuf.tag(out, integerField, Protobuf.VARINT);
      out.putVarint((long) count);
    } else {
      Protobuf.tag(out, integerField + 1, Protobuf.FIXED64);
      out.putDouble(count);
    }
  }

  private static void putSide(
      ByteWriter out, int spansField, DoubleList counts, int otlpOffset, boolean whole) {
    // Prometheus numbers a bucket by its upper bound, and OTLP by its lower.
    if (!putSpans(out, spansField, counts, otlpOffset + 1L)) {
      return;
    }
    int list = Protobuf.begin(out, spansField + (whole ? DELTAS : FLOAT_COUNTS));
    long previous = 0;
    for (int i = 0; i < counts.size(); i++) {
      double count = counts.get(i);
      if (count != 0 && whole) {
        out.putVarint(Protobuf.zigzag((long) count - previous));
        previous = (long) count;
      } else if (count != 0) {
        out.putDouble(count);
      }
    }
    Protobuf.end(out, list);
  }

  /** Returns whether there was any. */
  private static boolean putSpans(ByteWriter out, int field, DoubleList counts, long firstIndex) {
    int sizeBefore = out.size();
    long previousEnd = 0;
    int runStart = 0;
    for (int i = 0; i <= counts.size(); i++) {
      if (i < counts.size() && counts.get(i) != 0) {
        continue;
      }
      if (i > runStart) {
        int span = Protobuf.begin(out, field);
        Protobuf.putVarint(out, SPAN_OFFSET, Protobuf.zigzag(firstIndex + runStart - previousEnd));
        Protobuf.putVarint(out, SPAN_LENGTH, i - runStart);
        Protobuf.end(out, span);
        previousEnd = firstIndex + i;
      }
      runStart = i + 1;
    }
    return out.size() > sizeBefore;
  }
}
