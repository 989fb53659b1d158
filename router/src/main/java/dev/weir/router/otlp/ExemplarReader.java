package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.FIXED64;
import static dev.weir.router.protobuf.Wire.SIZED;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.protobuf.Span;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;

/** Reads a point's exemplars. */
final class ExemplarReader {
  private static final int TIME = 2 << 3 | FIXED64;
  private static final int AS_DOUBLE = 3 << 3 | FIXED64;
  private static final int SPAN_ID = 4 << 3 | SIZED;
  private static final int TRACE_ID = 5 << 3 | SIZED;
  private static final int AS_INT = 6 << 3 | FIXED64;
  private static final int ATTRIBUTE = 7 << 3 | SIZED;

  private static final int SPAN_ID_BYTES = 8;
  private static final int TRACE_ID_BYTES = 16;
  private static final byte[] SPAN_LABEL = "span_id".getBytes(US_ASCII);
  private static final byte[] TRACE_LABEL = "trace_id".getBytes(US_ASCII);

  private final Wire point = new Wire("data point");
  private final Wire in = new Wire("exemplar");
  private final Span spanId = new Span();
  private final Span traceId = new Span();
  private final ByteWriter hex = new ByteWriter();
  private final AttributeReader attributes;
  private final Ingest ingest;

  ExemplarReader(AttributeReader attributes, Ingest ingest) {
    this.attributes = attributes;
    this.ingest = ingest;
  }

  void share(Wire root) {
    point.share(root);
    in.share(root);
  }

  /** Reads those in some part of a point. Unless they are {@code wanted}, it only checks them. */
  void readAll(int from, int to, int exemplarTag, boolean wanted) {
    for (point.range(from, to); point.hasMore(); ) {
      int tag = point.tag();
      if (tag == exemplarTag) {
        read(wanted);
      } else {
        point.skip(tag);
      }
    }
  }

  private void read(boolean wanted) {
    Attributes labels = wanted ? ingest.exemplarAttributes() : AttributeReader.DISCARD;
    long timeNanos = 0;
    double value = Double.NaN;
    spanId.clear();
    traceId.clear();
    for (in.enter(point); in.hasMore(); ) {
      int tag = in.tag();
      switch (tag) {
        case TIME -> timeNanos = in.fixed64();
        case AS_DOUBLE -> value = in.float64();
        case AS_INT -> value = (double) in.fixed64();
        case SPAN_ID -> spanId.read(in);
        case TRACE_ID -> traceId.read(in);
        case ATTRIBUTE -> attributes.read(in, labels);
        default -> in.skip(tag);
      }
    }
    addId(SPAN_LABEL, spanId, SPAN_ID_BYTES, labels);
    addId(TRACE_LABEL, traceId, TRACE_ID_BYTES, labels);
    if (wanted) {
      ingest.exemplar(value, timeNanos);
    }
  }

  /** An id of another length, or of zeros only, is no id. */
  private void addId(byte[] label, Span id, int properLength, Attributes labels) {
    int bits = 0;
    hex.clear();
    for (int i = 0; id.length == properLength && i < properLength; i++) {
      int next = in.bytes()[id.offset + i];
      bits |= next;
      hex.putByte(Character.forDigit(next >> 4 & 0xf, 16));
      hex.putByte(Character.forDigit(next & 0xf, 16));
    }
    if (bits != 0) {
      labels.add(label, hex.array(), 0, hex.size(), Attributes.VERBATIM | Attributes.COMPUTED);
    }
  }
}
