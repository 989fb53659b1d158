package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import dev.weir.common.hash.Hashes;
import dev.weir.common.rules.Source;
import dev.weir.router.protobuf.Span;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import org.jspecify.annotations.Nullable;

/**
 * Reads one {@code Metric}. It goes over it twice, because what the points mean, such as their
 * temporality, usually comes after them.
 */
final class MetricReader {
  private static final int NAME = 1 << 3 | SIZED;
  private static final int DESCRIPTION = 2 << 3 | SIZED;
  private static final int UNIT = 3 << 3 | SIZED;
  private static final int METADATA = 12 << 3 | SIZED;

  private static final int POINT = 1 << 3 | SIZED;
  private static final int TEMPORALITY = 2 << 3 | VARINT;
  private static final int MONOTONIC = 3 << 3 | VARINT;
  private static final int DELTA = 1;
  private static final int CUMULATIVE = 2;
  // More than any store keeps, and than the ingest does.
  private static final int MAX_DESCRIPTION_BYTES = 4096;

  private final Wire in = new Wire("metric");
  private final Wire data = new Wire("metric data");
  private final Span name = new Span();
  private final Span description = new Span();
  private final Span unit = new Span();
  private final MetricNames names = new MetricNames();
  private final Metric metric = new Metric();
  private final AttributeReader attributes;
  private final PointReader points;
  private final Ingest ingest;

  private @Nullable MetricDataType shape;
  // The data is a oneof: a field of another shape replaces all that came before it.
  private int dataFrom;
  private int temporality;
  private boolean monotonic;

  MetricReader(AttributeReader attributes, PointReader points, Ingest ingest) {
    this.attributes = attributes;
    this.points = points;
    this.ingest = ingest;
  }

  void share(Wire root) {
    in.share(root);
    data.share(root);
  }

  /** Reads the metric whose tag was just read. */
  void read(Wire scope, long scopeHash) {
    in.enter(scope);
    in.prefetch();
    int start = in.position();
    readHeader();
    if (shape == null) {
      return;
    }
    String fault = describe(shape, scopeHash);
    for (in.range(start, in.limit()); in.hasMore(); ) {
      boolean replaced = in.position() < dataFrom;
      int tag = in.tag();
      MetricDataType ofField = MetricDataType.ofTag(tag);
      if (ofField == null) {
        in.skip(tag);
      } else {
        points.shape(ofField);
        readPoints(replaced, fault);
      }
    }
  }

  private void readHeader() {
    name.clear();
    description.clear();
    unit.clear();
    shape = null;
    while (in.hasMore()) {
      int at = in.position();
      int tag = in.tag();
      switch (tag) {
        case NAME -> name.read(in);
        case DESCRIPTION -> description.read(in);
        case UNIT -> unit.read(in);
        case METADATA -> attributes.read(in, AttributeReader.DISCARD);
        default -> readOther(tag, at);
      }
    }
  }

  private void readOther(int fieldTag, int at) {
    MetricDataType ofField = MetricDataType.ofTag(fieldTag);
    if (ofField == null) {
      in.skip(fieldTag);
      return;
    }
    if (ofField != shape) {
      shape = ofField;
      dataFrom = at;
      temporality = 0;
      monotonic = false;
    }
    for (data.enter(in); data.hasMore(); ) {
      int tag = data.tag();
      switch (tag) {
        case POINT -> {
          data.sized();
          data.skipRun(POINT);
        }
        case TEMPORALITY -> temporality = (int) data.varint();
        case MONOTONIC -> monotonic = data.varint() != 0;
        default -> data.skip(tag);
      }
    }
  }

  /** Names the metric to the ingest, and returns what makes all its points invalid, if anything. */
  private @Nullable String describe(MetricDataType found, long scopeHash) {
    metric.reset(found.type(temporality == DELTA, monotonic), Source.OTLP);
    long sentAs = names.translate(in.bytes(), name, unit, found.ending(monotonic), metric);
    metric.help.put(
        in.bytes(), description.offset, Math.min(description.length, MAX_DESCRIPTION_BYTES));
    metric.origin = Hashes.combine(Hashes.combine(scopeHash, sentAs), found.dataTag);
    ingest.metric(metric);
    return !found.hasTemporality() || temporality == DELTA || temporality == CUMULATIVE
        ? null
        : "its aggregation_temporality is neither delta nor cumulative";
  }

  private void readPoints(boolean replaced, @Nullable String fault) {
    for (data.enter(in); data.hasMore(); ) {
      int tag = data.tag();
      if (tag != POINT) {
        data.skip(tag);
      } else if (replaced) {
        points.check(data);
      } else {
        points.read(data, fault);
      }
    }
  }
}
