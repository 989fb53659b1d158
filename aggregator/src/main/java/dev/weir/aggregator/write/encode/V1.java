package dev.weir.aggregator.write.encode;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.internal.Varints;

/** The field numbers of remote write 1.0, and its small messages. */
final class V1 {
  static final int REQUEST_SERIES = 1;
  static final int REQUEST_METADATA = 3;
  static final int LABELS = 1;
  static final int SERIES_SAMPLES = 2;
  static final int SERIES_EXEMPLARS = 3;
  static final int SERIES_HISTOGRAMS = 4;

  private static final int LABEL_NAME = 1;
  private static final int LABEL_VALUE = 2;
  private static final int SAMPLE_VALUE = 1;
  private static final int SAMPLE_TIME = 2;
  private static final int EXEMPLAR_VALUE = 2;
  private static final int EXEMPLAR_TIME = 3;
  private static final int METADATA_TYPE = 1;
  private static final int METADATA_FAMILY = 2;
  private static final int METADATA_HELP = 4;
  private static final int METADATA_UNIT = 5;

  private V1() {}

  /**
   * Writes the labels of a series or an exemplar, given in Weir's own encoding. Returns the {@link
   * #nameBit} of them all, which saves a second walk to look for a name that is not there.
   */
  static long putLabels(ByteWriter out, byte[] labels, int offset, int length) {
    long names = 0;
    for (int at = offset; at < offset + length; ) {
      int nameLength = Bytes.getU16(labels, at);
      int valueAt = at + Short.BYTES + nameLength;
      int end = valueAt + Short.BYTES + Bytes.getU16(labels, valueAt);
      names |= nameBit(labels, at + Short.BYTES, nameLength);
      if (end - at <= Byte.MAX_VALUE) {
        putShortLabel(out, labels, at, valueAt, end);
      } else {
        int label = Protobuf.begin(out, LABELS);
        putText(out, LABEL_NAME, labels, at);
        putText(out, LABEL_VALUE, labels, valueAt);
        Protobuf.end(out, label);
      }
      at = end;
    }
    return names;
  }

  /** One of 64 bits, by a name's length and first letter. */
  static long nameBit(byte[] bytes, int at, int length) {
    return 1L << (length == 0 ? 0 : 3 * length + bytes[at]);
  }

  static void putSample(ByteWriter out, long timeMillis, double value) {
    int timeBytes = timeMillis == 0 ? 0 : 1 + Varints.size(timeMillis);
    int valueBytes = Double.doubleToRawLongBits(value) == 0 ? 0 : 1 + Double.BYTES;
    int at = out.reserve(Short.BYTES + valueBytes + timeBytes);
    byte[] into = out.array();
    setHead(into, at, SERIES_SAMPLES, valueBytes + timeBytes);
    at += Short.BYTES;
    if (valueBytes > 0) {
      into[at] = SAMPLE_VALUE << 3 | Protobuf.FIXED64;
      Bytes.setDouble(into, at + 1, value);
    }
    if (timeBytes > 0) {
      into[at + valueBytes] = SAMPLE_TIME << 3 | Protobuf.VARINT;
      Varints.set(into, at + valueBytes + 1, timeMillis);
    }
  }

  static void putExemplar(
      ByteWriter out, long timeMillis, double value, byte[] labels, int offset, int length) {
    int exemplar = Protobuf.begin(out, SERIES_EXEMPLARS);
    putLabels(out, labels, offset, length);
    Protobuf.putDouble(out, EXEMPLAR_VALUE, value);
    Protobuf.putVarint(out, EXEMPLAR_TIME, timeMillis);
    Protobuf.end(out, exemplar);
  }

  static void putMetadata(ByteWriter out, SeriesInfo info) {
    int metadata = Protobuf.begin(out, REQUEST_METADATA);
    Protobuf.putVarint(out, METADATA_TYPE, typeCode(info.type()));
    Protobuf.putString(out, METADATA_FAMILY, info.family());
    Protobuf.putString(out, METADATA_HELP, info.help());
    Protobuf.putString(out, METADATA_UNIT, info.unit());
    Protobuf.end(out, metadata);
  }

  /** The same in 2.0. */
  static int typeCode(SeriesInfo.Type type) {
    return switch (type) {
      case COUNTER -> 1;
      case GAUGE -> 2;
      case HISTOGRAM -> 3;
      case SUMMARY -> 5;
    };
  }

  /** A tag and a length of one byte take the room of Weir's 16-bit length, so one copy does. */
  private static void putShortLabel(ByteWriter out, byte[] labels, int at, int valueAt, int end) {
    int content = out.reserve(Short.BYTES + end - at) + Short.BYTES;
    byte[] into = out.array();
    System.arraycopy(labels, at, into, content, end - at);
    setHead(into, content - Short.BYTES, LABELS, end - at);
    setHead(into, content, LABEL_NAME, valueAt - at - Short.BYTES);
    setHead(into, content + valueAt - at, LABEL_VALUE, end - valueAt - Short.BYTES);
  }

  private static void setHead(byte[] into, int at, int field, int length) {
    into[at] = (byte) (field << 3 | Protobuf.DELIMITED);
    into[at + 1] = (byte) length;
  }

  private static void putText(ByteWriter out, int field, byte[] labels, int at) {
    int length = Bytes.getU16(labels, at);
    Protobuf.putBytes(out, field, labels, at + 2, length);
  }
}
