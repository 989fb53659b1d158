package dev.weir.router.prometheus;

import static dev.weir.router.protobuf.Wire.SIZED;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;

/**
 * A point's labels, packed to be looked up. First comes a byte that says whether names are escaped.
 * A <i>short</i> label is then spelled as in remote write 1.0, so that a request's own bytes can
 * stand for it. A <i>long</i> one is a zero, two lengths, the name and the value.
 *
 * <p>A label is named by its offset: {@link #FIRST}, then each {@link #next} up to the size.
 */
final class PointKey {
  static final int FIRST = 1;

  private static final int LABEL = 1 << 3 | SIZED;
  private static final int NAME = 1 << 3 | SIZED;
  private static final int VALUE = 2 << 3 | SIZED;
  // A tag and a length, where each takes one byte.
  private static final int FIELD_HEAD = 2;
  private static final int LONG_HEAD = 1 + 2 * Integer.BYTES;
  private static final int COPY_BYTES = 2 * Long.BYTES;

  private final ByteWriter packed = new ByteWriter();

  void start(boolean escapes) {
    packed.clear();
    packed.putBoolean(escapes);
  }

  byte[] array() {
    return packed.array();
  }

  int size() {
    return packed.size();
  }

  void truncate(int size) {
    packed.truncate(size);
  }

  void add(byte[] bytes, int nameAt, int nameLength, int valueAt, int valueLength) {
    int content = 2 * FIELD_HEAD + nameLength + valueLength;
    if (content > Byte.MAX_VALUE) {
      addLong(bytes, nameAt, nameLength, valueAt, valueLength);
      return;
    }
    int at = packed.reserve(FIELD_HEAD + content + COPY_BYTES);
    packed.truncate(at + FIELD_HEAD + content);
    byte[] into = packed.array();
    Bytes.setInt(into, at, LABEL | content << 8 | NAME << 16 | nameLength << 24);
    at += 2 * FIELD_HEAD;
    copy(bytes, nameAt, into, at, nameLength);
    at += nameLength;
    Bytes.setU16(into, at, VALUE | valueLength << 8);
    copy(bytes, valueAt, into, at + FIELD_HEAD, valueLength);
  }

  /** Adds a label in the form that nothing given to {@link #addUnread} can equal. */
  void addLong(byte[] bytes, int nameAt, int nameLength, int valueAt, int valueLength) {
    packed.putByte(0);
    packed.putInt(nameLength);
    packed.putInt(valueLength);
    packed.put(bytes, nameAt, nameLength);
    packed.put(bytes, valueAt, valueLength);
  }

  /**
   * Adds whole {@code Label} fields, unchecked. The key is then only good for looking up: if it
   * equals one made by {@link #add}, they are the same labels.
   */
  void addUnread(byte[] bytes, int offset, int length) {
    packed.put(bytes, offset, length);
  }

  int nameAt(int label) {
    return label + (isShort(label) ? 2 * FIELD_HEAD : LONG_HEAD);
  }

  int nameLength(int label) {
    return isShort(label) ? array()[nameAt(label) - 1] : Bytes.getInt(array(), label + 1);
  }

  int valueAt(int label) {
    return nameAt(label) + nameLength(label) + (isShort(label) ? FIELD_HEAD : 0);
  }

  int next(int label) {
    return isShort(label)
        ? label + FIELD_HEAD + array()[label + 1]
        : valueAt(label) + Bytes.getInt(array(), label + 1 + Integer.BYTES);
  }

  private boolean isShort(int label) {
    return array()[label] == LABEL;
  }

  /**
   * May write {@link #COPY_BYTES} however few are asked for. Most labels are so short that {@code
   * arraycopy} would spend longer on getting started.
   */
  private static void copy(byte[] from, int offset, byte[] into, int at, int length) {
    if (length <= COPY_BYTES && offset <= from.length - COPY_BYTES) {
      Bytes.setLong(into, at, Bytes.getLong(from, offset));
      Bytes.setLong(into, at + Long.BYTES, Bytes.getLong(from, offset + Long.BYTES));
    } else {
      System.arraycopy(from, offset, into, at, length);
    }
  }
}
