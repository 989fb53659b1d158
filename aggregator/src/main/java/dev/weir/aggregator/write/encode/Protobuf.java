package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;

/** Writes protobuf fields the way generated code does: shortest lengths, and no default values. */
final class Protobuf {
  static final int VARINT = 0;
  static final int FIXED64 = 1;
  static final int DELIMITED = 2;

  private Protobuf() {}

  static void tag(ByteWriter out, int field, int wireType) {
    out.putVarint((long) field << 3 | wireType);
  }

  static void putVarint(ByteWriter out, int field, long value) {
    if (value != 0) {
      tag(out, field, VARINT);
      out.putVarint(value);
    }
  }

  static void putDouble(ByteWriter out, int field, double value) {
    if (Double.doubleToRawLongBits(value) != 0) {
      tag(out, field, FIXED64);
      out.putDouble(value);
    }
  }

  static void putBytes(ByteWriter out, int field, byte[] bytes, int offset, int length) {
    tag(out, field, DELIMITED);
    out.putSized(bytes, offset, length);
  }

  static void putString(ByteWriter out, int field, String text) {
    if (!text.isEmpty()) {
      tag(out, field, DELIMITED);
      out.putString(text);
    }
  }

  static long zigzag(long value) {
    return (value << 1) ^ (value >> 63);
  }

  /** Opens a nested message or a packed list. Pass the result to {@link #end}. */
  static int begin(ByteWriter out, int field) {
    tag(out, field, DELIMITED);
    return out.reserve(1) + 1;
  }

  /** Fills in the length, moving the content along if that takes more than a byte. */
  static void end(ByteWriter out, int contentAt) {
    int length = out.size() - contentAt;
    if (length >= 0x80) {
      int extra = (31 - Integer.numberOfLeadingZeros(length)) / 7;
      out.reserve(extra);
      System.arraycopy(out.array(), contentAt, out.array(), contentAt + extra, length);
    }
    int size = out.size();
    out.truncate(contentAt - 1);
    out.putVarint(length);
    out.truncate(size);
  }
}
