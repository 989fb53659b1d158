package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.FIXED64;

import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Ingest;
import org.jspecify.annotations.Nullable;

/** Reads one data point of any shape, and feeds it to the ingest. */
final class PointReader {
  private static final int START = 2 << 3 | FIXED64;
  private static final int TIME = 3 << 3 | FIXED64;
  private static final int AS_DOUBLE = 4 << 3 | FIXED64;
  private static final int AS_INT = 6 << 3 | FIXED64;
  private static final int NO_RECORDED_VALUE = 1;
  // Prometheus's stale marker, which some bridges pass on as a value.
  private static final long STALE_BITS = 0x7ff0000000000002L;

  private final Wire in = new Wire("data point");
  private final BucketReader buckets = new BucketReader();
  private final AttributeReader attributes;
  private final ExemplarReader exemplars;
  private final Ingest ingest;

  private MetricDataType shape = MetricDataType.GAUGE;
  private boolean isNumber;
  private long startNanos;
  private long timeNanos;
  private long latestNanos;
  private double value;
  private boolean hasValue;
  private boolean stale;
  private int attributesFrom;
  private int attributesTo;
  // Whether no other field comes between the attributes, so that their bytes can be a key.
  private boolean attributesAdjoin;
  private int exemplarsFrom;

  PointReader(AttributeReader attributes, Ingest ingest) {
    this.attributes = attributes;
    this.ingest = ingest;
    exemplars = new ExemplarReader(attributes, ingest);
  }

  void share(Wire root) {
    in.share(root);
    buckets.share(root);
    exemplars.share(root);
  }

  void shape(MetricDataType next) {
    shape = next;
    isNumber = next == MetricDataType.GAUGE || next == MetricDataType.SUM;
  }

  /** The newest time of any point since the last call; 0 if there was none. */
  long takeLatestNanos() {
    long latest = latestNanos;
    latestNanos = 0;
    return latest;
  }

  /**
   * Reads the point whose tag was just read. {@code metricFault} rejects it, however good it is.
   */
  void read(Wire data, @Nullable String metricFault) {
    parse(data);
    selectSeries();
    String fault = metricFault != null ? metricFault : fault();
    if (exemplarsFrom >= 0) {
      exemplars.readAll(exemplarsFrom, in.limit(), shape.exemplarTag, fault == null);
    }
    if (fault != null) {
      ingest.reject(fault);
    } else {
      writeSample();
    }
  }

  /** Only makes sure that the point is well formed. */
  void check(Wire data) {
    parse(data);
    attributes.readAll(attributesFrom, attributesTo, shape.attributeTag, AttributeReader.DISCARD);
    if (exemplarsFrom >= 0) {
      exemplars.readAll(exemplarsFrom, in.limit(), shape.exemplarTag, false);
    }
  }

  private void parse(Wire data) {
    in.enter(data);
    startNanos = 0;
    timeNanos = 0;
    hasValue = false;
    stale = false;
    attributesFrom = in.position();
    attributesTo = attributesFrom;
    attributesAdjoin = true;
    exemplarsFrom = -1;
    if (!isNumber) {
      buckets.start(shape);
    }
    while (in.hasMore()) {
      int at = in.position();
      int tag = in.tag();
      if (tag == shape.attributeTag) {
        passAttribute(at);
      } else if (tag == START) {
        startNanos = in.fixed64();
      } else if (tag == TIME) {
        timeNanos = in.fixed64();
      } else if (isNumber && (tag == AS_INT || tag == AS_DOUBLE)) {
        value = tag == AS_INT ? (double) in.fixed64() : in.float64();
        hasValue = true;
      } else {
        parseOther(tag, at);
      }
    }
  }

  private void passAttribute(int at) {
    if (attributesFrom == attributesTo) {
      attributesFrom = at;
    } else if (at != attributesTo) {
      attributesAdjoin = false;
    }
    in.sized();
    in.skipRun(shape.attributeTag);
    attributesTo = in.position();
  }

  private void parseOther(int tag, int at) {
    if (tag == shape.flagsTag) {
      stale = (in.varint() & NO_RECORDED_VALUE) != 0;
    } else if (tag == shape.exemplarTag) {
      exemplarsFrom = exemplarsFrom < 0 ? at : exemplarsFrom;
      in.sized();
    } else if (isNumber) {
      in.skip(tag);
    } else {
      buckets.read(shape, tag, in);
    }
  }

  private void selectSeries() {
    if (!attributesAdjoin
        || !ingest.knownPoint(in.bytes(), attributesFrom, attributesTo - attributesFrom)) {
      attributes.readAll(
          attributesFrom, attributesTo, shape.attributeTag, ingest.pointAttributes());
      ingest.point();
    }
  }

  private @Nullable String fault() {
    if (timeNanos <= 0) {
      return timeNanos == 0
          ? "it has no time_unix_nano"
          : "its time_unix_nano is after the year 2262";
    }
    if (stale) {
      return null;
    }
    if (isNumber) {
      return hasValue ? null : "it has no value";
    }
    return buckets.isOverfull()
        ? "it has more than " + BucketReader.MAX_BUCKETS + " buckets"
        : null;
  }

  private void writeSample() {
    latestNanos = Math.max(latestNanos, timeNanos);
    ingest.times(shape == MetricDataType.GAUGE ? 0 : Math.max(startNanos, 0), timeNanos);
    if (stale || (isNumber && Double.doubleToRawLongBits(value) == STALE_BITS)) {
      ingest.stale();
    } else if (isNumber) {
      ingest.number(value);
    } else {
      ingest.histogram(buckets.point);
    }
  }
}
