package dev.weir.router.otlpjson;

import com.google.protobuf.CodedOutputStream;
import dev.weir.common.bytes.Bytes;
import dev.weir.router.request.Body;
import dev.weir.router.request.Refusal;

/** Writes protobuf's wire format where lengths are not known in advance. */
final class WireWriter {
  private final Body out;

  WireWriter(Body out) {
    this.out = out;
  }

  void tag(int field, int wireType) throws Refusal {
    varint((long) field << 3 | wireType);
  }

  void varint(long value) throws Refusal {
    setVarint(out.reserve(CodedOutputStream.computeUInt64SizeNoTag(value)), value);
  }

  void fixed32(int value) throws Refusal {
    int at = out.reserve(Integer.BYTES);
    Bytes.setInt(out.array(), at, value);
  }

  void fixed64(long value) throws Refusal {
    int at = out.reserve(Long.BYTES);
    Bytes.setLong(out.array(), at, value);
  }

  void sized(byte[] bytes) throws Refusal {
    varint(bytes.length);
    int at = out.reserve(bytes.length);
    System.arraycopy(bytes, 0, out.array(), at, bytes.length);
  }

  /** Writes ASCII text with its length and returns true, or writes nothing of other text. */
  boolean sizedAscii(char[] text, int offset, int length) throws Refusal {
    int before = out.size();
    varint(length);
    int at = out.reserve(length);
    byte[] bytes = out.array();
    int allBits = 0;
    for (int i = 0; i < length; i++) {
      allBits |= text[offset + i];
      bytes[at + i] = (byte) text[offset + i];
    }
    if (allBits >= 0x80) {
      out.truncate(before);
    }
    return allBits < 0x80;
  }

  /** Leaves one byte for a length, and returns the mark for {@link #endSized}. */
  int beginSized() throws Refusal {
    return out.reserve(1);
  }

  /** Fills the length in, moving the content up where one byte was not enough. */
  void endSized(int mark) throws Refusal {
    int length = out.size() - mark - 1;
    int lengthBytes = CodedOutputStream.computeUInt32SizeNoTag(length);
    if (lengthBytes > 1) {
      out.reserve(lengthBytes - 1);
      System.arraycopy(out.array(), mark + 1, out.array(), mark + lengthBytes, length);
    }
    setVarint(mark, length);
  }

  private void setVarint(int offset, long value) {
    byte[] bytes = out.array();
    int at = offset;
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes[at++] = (byte) (rest | 0x80);
    }
    bytes[at] = (byte) rest;
  }
}
