package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.internal.Varints;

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
    return begin(out, field, 0);
  }

  /** As above, where the content is known to take at least so many bytes. */
  static int begin(ByteWriter out, int field, int leastLength) {
    tag(out, field, DELIMITED);
    out.reserve(Varints.size(leastLength));
    return out.size();
  }

  static void end(ByteWriter out, int contentAt) {
    end(out, contentAt, 0);
  }

  /** Fills in the length, moving the content along if that takes more room than was left for it. */
  static void end(ByteWriter out, int contentAt, int leastLength) {
    int length = out.size() - contentAt;
    int left = Varints.size(leastLength);
    int extra = Varints.size(length) - left;
    if (extra > 0) {
      out.reserve(extra);
      System.arraycopy(out.array(), contentAt, out.array(), contentAt + extra, length);
    }
    Varints.set(out.array(), contentAt - left, length);
  }
}
