package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.FIXED64;
import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import com.google.common.primitives.UnsignedLong;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.router.prometheus.FamilyType;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.RequestTooLargeException;
import org.jspecify.annotations.Nullable;

/** Reads a native histogram, which is the same message in both versions. */
final class HistogramReader {
  private static final int COUNT = 1 << 3 | VARINT;
  private static final int FLOAT_COUNT = 2 << 3 | FIXED64;
  private static final int SUM = 3 << 3 | FIXED64;
  private static final int SCHEMA = 4 << 3 | VARINT;
  private static final int ZERO_THRESHOLD = 5 << 3 | FIXED64;
  private static final int ZERO_COUNT = 6 << 3 | VARINT;
  private static final int FLOAT_ZERO_COUNT = 7 << 3 | FIXED64;
  private static final int NEGATIVE_SPAN = 8 << 3 | SIZED;
  private static final int POSITIVE_SPAN = 11 << 3 | SIZED;
  private static final int RESET_HINT = 14 << 3 | VARINT;
  private static final int TIME = 15 << 3 | VARINT;
  private static final int START = 17 << 3 | VARINT;
  // Lists of numbers, by field number: each may come packed or one at a time.
  private static final int NEGATIVE_DELTAS = 9;
  private static final int NEGATIVE_COUNTS = 10;
  private static final int POSITIVE_DELTAS = 12;
  private static final int POSITIVE_COUNTS = 13;
  private static final int CUSTOM_BOUNDS = 16;
  private static final int SPAN_OFFSET = 1 << 3 | VARINT;
  private static final int SPAN_LENGTH = 2 << 3 | VARINT;

  private static final int GAUGE_HINT = 3;
  private static final int CUSTOM_SCHEMA = -53;
  private static final int MIN_SCHEMA = -4;
  // Prometheus reserves the schemas up to this one, and lowers them to 8 as an aggregator does.
  private static final int MAX_SCHEMA = 52;
  private static final double LARGEST_EXACT_COUNT = 0x1p53;

  private final SeriesFeed feed;
  private final GaugeHistograms gauges;
  private final Wire in = new Wire("histogram");
  private final Wire inner = new Wire("histogram's buckets");
  private final SparseBuckets positive = new SparseBuckets();
  private final SparseBuckets negative = new SparseBuckets();
  private final HistogramPoint point = new HistogramPoint();
  private boolean whole;
  private boolean gauge;
  private long timeMillis;
  private long startMillis;
  private long spreadBuckets;

  HistogramReader(SeriesFeed feed) {
    this.feed = feed;
    gauges = new GaugeHistograms(feed);
  }

  void share(Wire request) {
    in.share(request);
    inner.share(request);
  }

  void begin() {
    spreadBuckets = 0;
  }

  /** Reads the field whose tag {@code series} has just read, and feeds it. */
  void read(Wire series, long seriesStartMillis) {
    point.clear();
    positive.clear();
    negative.clear();
    whole = true;
    gauge = false;
    timeMillis = 0;
    startMillis = seriesStartMillis;
    for (in.enter(series); in.hasMore(); ) {
      readField(in.tag());
    }
    boolean custom = point.scale == CUSTOM_SCHEMA;
    String fault = SeriesFeed.isStale(point.sum) ? null : spread(custom);
    if (fault != null) {
      feed.reject(fault);
    } else if (gauge || feed.family() == FamilyType.GAUGE_HISTOGRAM) {
      gauges.write(point, custom, timeMillis);
    } else {
      SampleType type =
          custom ? SampleType.CUMULATIVE_HISTOGRAM : SampleType.CUMULATIVE_EXPONENTIAL;
      feed.histogram(type, point, timeMillis, startMillis);
    }
  }

  private void readField(int tag) {
    switch (tag) {
      case COUNT, FLOAT_COUNT -> {
        whole = tag == COUNT;
        point.count = whole ? unsigned(in.varint()) : in.float64();
      }
      case SUM -> point.sum = in.float64();
      case SCHEMA -> point.scale = in.signedVarint();
      case ZERO_THRESHOLD -> point.zeroThreshold = in.float64();
      case ZERO_COUNT -> point.zeroCount = unsigned(in.varint());
      case FLOAT_ZERO_COUNT -> point.zeroCount = in.float64();
      case NEGATIVE_SPAN -> readSpan(negative);
      case POSITIVE_SPAN -> readSpan(positive);
      case RESET_HINT -> gauge = in.varint() == GAUGE_HINT;
      case TIME -> timeMillis = in.varint();
      case START -> startMillis = in.varint();
      default -> readList(tag);
    }
  }

  private void readSpan(SparseBuckets side) {
    int offset = 0;
    int length = 0;
    for (inner.enter(in); inner.hasMore(); ) {
      int tag = inner.tag();
      switch (tag) {
        case SPAN_OFFSET -> offset = inner.signedVarint();
        case SPAN_LENGTH -> length = (int) inner.varint();
        default -> inner.skip(tag);
      }
    }
    side.span(offset, Integer.toUnsignedLong(length));
  }

  private void readList(int tag) {
    int field = tag >>> 3;
    boolean deltas = field == NEGATIVE_DELTAS || field == POSITIVE_DELTAS;
    boolean doubles =
        field == NEGATIVE_COUNTS || field == POSITIVE_COUNTS || field == CUSTOM_BOUNDS;
    int wireType = tag & 7;
    if ((deltas || doubles) && wireType == SIZED) {
      for (inner.enter(in); inner.hasMore(); ) {
        readElement(field, inner);
      }
    } else if ((deltas && wireType == VARINT) || (doubles && wireType == FIXED64)) {
      readElement(field, in);
    } else {
      in.skip(tag);
    }
  }

  private void readElement(int field, Wire from) {
    switch (field) {
      case NEGATIVE_DELTAS -> negative.delta(signed(from.varint()));
      case POSITIVE_DELTAS -> positive.delta(signed(from.varint()));
      case NEGATIVE_COUNTS -> negative.count(from.float64());
      case POSITIVE_COUNTS -> positive.count(from.float64());
      default -> {
        double bound = from.float64();
        if (point.bounds.size() < SparseBuckets.MAX_BUCKETS) {
          point.bounds.add(bound);
        }
      }
    }
  }

  /** Gives the point its buckets, gaps included; or returns what is wrong with them. */
  private @Nullable String spread(boolean custom) {
    String fault = positive.fault();
    fault = fault != null ? fault : negative.fault();
    fault = fault != null ? fault : countFault();
    fault = fault != null ? fault : custom ? spreadCustom() : spreadExponential();
    // A few bytes can describe thousands of empty buckets, which would hold the thread.
    spreadBuckets += point.counts.size() + point.negativeCounts.size();
    if (spreadBuckets > RequestWriter.MAX_BYTES) {
      throw new RequestTooLargeException();
    }
    return fault;
  }

  private @Nullable String countFault() {
    if (!isCount(point.count) || !isCount(point.zeroCount)) {
      return "its count is negative or not finite";
    }
    double inBuckets = point.zeroCount + positive.total() + negative.total();
    // An observation of NaN is counted in no bucket.
    boolean agrees = Double.isNaN(point.sum) ? point.count >= inBuckets : point.count == inBuckets;
    return agrees || !whole || point.count > LARGEST_EXACT_COUNT
        ? null
        : "its count is not that of its buckets";
  }

  private @Nullable String spreadCustom() {
    int bounds = point.bounds.size();
    if (bounds == SparseBuckets.MAX_BUCKETS) {
      return "it has more than " + SparseBuckets.MAX_BUCKETS + " buckets";
    } else if (!negative.isEmpty() || point.zeroCount != 0 || !positive.liesWithin(0, bounds)) {
      return "it has buckets that its custom bounds do not describe";
    }
    for (int i = 0; i < bounds; i++) {
      double bound = point.bounds.get(i);
      if (!Double.isFinite(bound) || (i > 0 && bound <= point.bounds.get(i - 1))) {
        return "its bounds must be finite and rising";
      }
    }
    point.scale = 0;
    point.zeroThreshold = 0;
    positive.spreadCustom(bounds + 1, point.counts);
    return null;
  }

  private @Nullable String spreadExponential() {
    if (point.scale < MIN_SCHEMA || point.scale > MAX_SCHEMA) {
      return "its schema must be -53, or from " + MIN_SCHEMA + " to " + MAX_SCHEMA;
    }
    int halvings = Math.max(positive.halvingsToFit(), negative.halvingsToFit());
    point.bounds.clear();
    point.scale -= halvings;
    point.offset = positive.spreadExponential(halvings, point.counts);
    point.negativeOffset = negative.spreadExponential(halvings, point.negativeCounts);
    return null;
  }

  private static boolean isCount(double value) {
    return value >= 0 && Double.isFinite(value);
  }

  private static long signed(long zigzag) {
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static double unsigned(long value) {
    return value >= 0 ? (double) value : UnsignedLong.fromLongBits(value).doubleValue();
  }
}
