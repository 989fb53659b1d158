package dev.weir.client.export;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** As much of protobuf as OTLP needs, so that the client brings no library into an application. */
final class ProtoMessage {
  private static final int VARINT = 0;
  private static final int FIXED64 = 1;
  private static final int DELIMITED = 2;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  ProtoMessage varint(int field, long value) {
    return raw(field << 3 | VARINT).raw(value);
  }

  ProtoMessage sint32(int field, int value) {
    return varint(field, Integer.toUnsignedLong((value << 1) ^ (value >> 31)));
  }

  ProtoMessage fixed64(int field, long value) {
    raw(field << 3 | FIXED64);
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      out.write((int) (value >>> shift));
    }
    return this;
  }

  ProtoMessage float64(int field, double value) {
    return fixed64(field, Double.doubleToLongBits(value));
  }

  ProtoMessage string(int field, String value) {
    return delimited(field, value.getBytes(StandardCharsets.UTF_8));
  }

  ProtoMessage message(int field, ProtoMessage value) {
    return delimited(field, value.bytes());
  }

  /** Writes a varint without a field, as in a packed list. */
  ProtoMessage raw(long value) {
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      out.write((int) rest | 0x80);
    }
    out.write((int) rest);
    return this;
  }

  int size() {
    return out.size();
  }

  byte[] bytes() {
    return out.toByteArray();
  }

  private ProtoMessage delimited(int field, byte[] value) {
    raw(field << 3 | DELIMITED).raw(value.length);
    out.writeBytes(value);
    return this;
  }

  /**
   * Returns a string or message field of a reply. Empty if it is absent, or this is no protobuf.
   */
  static byte[] readBytes(byte[] message, int field) {
    ByteBuffer in = seek(message, field << 3 | DELIMITED);
    long length = readRaw(in);
    byte[] value = new byte[length < 0 || length > in.remaining() ? 0 : (int) length];
    in.get(value);
    return value;
  }

  /** Returns a number field of a reply, or 0. */
  static long readVarint(byte[] message, int field) {
    return readRaw(seek(message, field << 3 | VARINT));
  }

  /** Returns the message from just after this key, or with nothing left to read. */
  private static ByteBuffer seek(byte[] message, int wanted) {
    var in = ByteBuffer.wrap(message);
    while (in.hasRemaining()) {
      long key = readRaw(in);
      if (key == wanted) {
        break;
      }
      long number = readRaw(in);
      if ((key & 7) != VARINT) {
        boolean fits = (key & 7) == DELIMITED && number >= 0 && number <= in.remaining();
        in.position(fits ? in.position() + (int) number : in.limit());
      }
    }
    return in;
  }

  private static long readRaw(ByteBuffer in) {
    long value = 0;
    for (int shift = 0; in.hasRemaining(); shift += 7) {
      byte next = in.get();
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        break;
      }
    }
    return value;
  }
}
