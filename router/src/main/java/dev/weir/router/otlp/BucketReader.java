package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.FIXED64;
import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.router.protobuf.Wire;

/** Reads the fields that only histograms and summaries have. */
final class BucketReader {
  /** The most buckets, bounds or quantiles in one list. */
  static final int MAX_BUCKETS = 16_384;

  private static final int COUNT = 4 << 3 | FIXED64;
  private static final int SUM = 5 << 3 | FIXED64;

  private static final int BUCKET_COUNT = 6 << 3 | FIXED64;
  private static final int BUCKET_COUNTS = 6 << 3 | SIZED;
  private static final int BOUND = 7 << 3 | FIXED64;
  private static final int BOUNDS = 7 << 3 | SIZED;

  private static final int SCALE = 6 << 3 | VARINT;
  private static final int ZERO_COUNT = 7 << 3 | FIXED64;
  private static final int POSITIVE = 8 << 3 | SIZED;
  private static final int NEGATIVE = 9 << 3 | SIZED;
  private static final int ZERO_THRESHOLD = 14 << 3 | FIXED64;
  private static final int RANGE_OFFSET = 1 << 3 | VARINT;
  private static final int RANGE_COUNT = 2 << 3 | VARINT;
  private static final int RANGE_COUNTS = 2 << 3 | SIZED;

  private static final int QUANTILE_VALUE = 6 << 3 | SIZED;
  private static final int QUANTILE = 1 << 3 | FIXED64;
  private static final int VALUE = 2 << 3 | FIXED64;

  final HistogramPoint point = new HistogramPoint();
  private final Wire inner = new Wire("buckets");
  private final Wire packed = new Wire("bucket list");
  private boolean overfull;

  void share(Wire root) {
    inner.share(root);
    packed.share(root);
  }

  void start(MetricDataType shape) {
    point.clear();
    // A summary's sum is not optional, so there no field means 0.
    point.sum = shape == MetricDataType.SUMMARY ? 0 : Double.NaN;
    overfull = false;
  }

  boolean isOverfull() {
    return overfull;
  }

  /** Reads or skips the field whose tag was just read. */
  void read(MetricDataType shape, int tag, Wire in) {
    if (tag == COUNT) {
      point.count = unsigned(in.fixed64());
    } else if (tag == SUM) {
      point.sum = in.float64();
    } else if (shape == MetricDataType.HISTOGRAM) {
      readExplicit(tag, in);
    } else if (shape == MetricDataType.EXPONENTIAL) {
      readExponential(tag, in);
    } else if (tag == QUANTILE_VALUE) {
      readQuantile(in);
    } else {
      in.skip(tag);
    }
  }

  private void readExplicit(int tag, Wire in) {
    switch (tag) {
      case BUCKET_COUNT -> add(unsigned(in.fixed64()), point.counts);
      case BOUND -> add(in.float64(), point.bounds);
      case BUCKET_COUNTS -> {
        for (packed.enter(in); packed.hasMore(); ) {
          add(unsigned(packed.fixed64()), point.counts);
        }
      }
      case BOUNDS -> {
        for (packed.enter(in); packed.hasMore(); ) {
          add(packed.float64(), point.bounds);
        }
      }
      default -> in.skip(tag);
    }
  }

  private void readExponential(int tag, Wire in) {
    switch (tag) {
      case SCALE -> point.scale = in.signedVarint();
      case ZERO_COUNT -> point.zeroCount = unsigned(in.fixed64());
      case ZERO_THRESHOLD -> point.zeroThreshold = in.float64();
      case POSITIVE -> point.offset = readRange(in, point.offset, point.counts);
      case NEGATIVE ->
          point.negativeOffset = readRange(in, point.negativeOffset, point.negativeCounts);
      default -> in.skip(tag);
    }
  }

  /** Returns the range's offset. A range that comes twice is merged, as protobuf asks. */
  private int readRange(Wire in, int offsetSoFar, DoubleList counts) {
    int offset = offsetSoFar;
    for (inner.enter(in); inner.hasMore(); ) {
      int tag = inner.tag();
      switch (tag) {
        case RANGE_OFFSET -> offset = inner.signedVarint();
        case RANGE_COUNT -> add(unsigned(inner.varint()), counts);
        case RANGE_COUNTS -> {
          for (packed.enter(inner); packed.hasMore(); ) {
            add(unsigned(packed.varint()), counts);
          }
        }
        default -> inner.skip(tag);
      }
    }
    return offset;
  }

  private void readQuantile(Wire in) {
    double quantile = 0;
    double value = 0;
    for (inner.enter(in); inner.hasMore(); ) {
      int tag = inner.tag();
      switch (tag) {
        case QUANTILE -> quantile = inner.float64();
        case VALUE -> value = inner.float64();
        default -> inner.skip(tag);
      }
    }
    add(quantile, point.bounds);
    add(value, point.counts);
  }

  private void add(double value, DoubleList list) {
    if (list.size() < MAX_BUCKETS) {
      list.add(value);
    } else {
      overfull = true;
    }
  }

  private static double unsigned(long value) {
    return value >= 0 ? (double) value : (double) (value >>> 1) * 2;
  }
}
