package dev.weir.aggregator.write.encode;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;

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

  /** Writes the labels of a series or an exemplar, given in Weir's own encoding. */
  static void putLabels(ByteWriter out, byte[] labels, int offset, int length) {
    for (int at = offset; at < offset + length; ) {
      int label = Protobuf.begin(out, LABELS);
      at = putText(out, LABEL_NAME, labels, at);
      at = putText(out, LABEL_VALUE, labels, at);
      Protobuf.end(out, label);
    }
  }

  static void putSample(ByteWriter out, long timeMillis, double value) {
    int sample = Protobuf.begin(out, SERIES_SAMPLES);
    Protobuf.putDouble(out, SAMPLE_VALUE, value);
    Protobuf.putVarint(out, SAMPLE_TIME, timeMillis);
    Protobuf.end(out, sample);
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

  private static int putText(ByteWriter out, int field, byte[] labels, int at) {
    int length = Bytes.getU16(labels, at);
    Protobuf.putBytes(out, field, labels, at + 2, length);
    return at + 2 + length;
  }
}
