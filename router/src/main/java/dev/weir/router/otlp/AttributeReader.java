package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.FIXED64;
import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;

/** Reads {@code KeyValue}s, and gives each value as text. */
final class AttributeReader {
  /** For attributes that need only be well formed. */
  static final Attributes DISCARD =
      (key, keyAt, keyLength, value, valueAt, valueLength, flags) -> {};

  private static final int KEY = 1 << 3 | SIZED;
  private static final int VALUE = 2 << 3 | SIZED;
  private static final int STRING = 1 << 3 | SIZED;
  private static final int BOOL = 2 << 3 | VARINT;
  private static final int INT = 3 << 3 | VARINT;
  private static final int DOUBLE = 4 << 3 | FIXED64;
  private static final int SHORT_STRING_FRAMING = 6;

  private final Wire owner = new Wire("attributes");
  private final Wire pair = new Wire("attribute");
  private final Wire value = new Wire("attribute value");
  private final ByteWriter text = new ByteWriter();
  private final ScalarText scalars = new ScalarText();
  private final CompoundValues compounds = new CompoundValues();

  void share(Wire root) {
    owner.share(root);
    pair.share(root);
    value.share(root);
  }

  /** Reads every field with this tag in some part of a message. */
  void readAll(int from, int to, int attributeTag, Attributes into) {
    for (owner.range(from, to); owner.hasMore(); ) {
      int tag = owner.tag();
      if (tag == attributeTag) {
        read(owner, into);
      } else {
        owner.skip(tag);
      }
    }
  }

  /** Reads the attribute whose tag was just read. */
  void read(Wire in, Attributes into) {
    pair.enter(in);
    if (!readShortString(pair.bytes(), pair.position(), pair.limit(), into)) {
      readFields(into);
    }
  }

  /**
   * Nearly every attribute is a key and then a string, with lengths of one byte. Returns false,
   * having given nothing, for any other.
   */
  private static boolean readShortString(byte[] bytes, int from, int to, Attributes into) {
    if (to - from < SHORT_STRING_FRAMING || to - from > Byte.MAX_VALUE || bytes[from] != KEY) {
      return false;
    }
    int keyLength = bytes[from + 1];
    int textLength = to - from - SHORT_STRING_FRAMING - keyLength;
    int valueAt = from + 2 + keyLength;
    // The four bytes between the key and the text: two tags, each with its length.
    int between = VALUE | (textLength + 2) << 8 | STRING << 16 | textLength << 24;
    if (keyLength < 0 || textLength < 0 || Bytes.getInt(bytes, valueAt) != between) {
      return false;
    }
    into.add(bytes, from + 2, keyLength, bytes, to - textLength, textLength, 0);
    return true;
  }

  private void readFields(Attributes into) {
    int start = pair.position();
    int keyAt = start;
    int keyEnd = start;
    int values = 0;
    while (pair.hasMore()) {
      int tag = pair.tag();
      if (tag == KEY) {
        keyAt = pair.sized();
        keyEnd = pair.position();
      } else if (tag == VALUE) {
        value.enter(pair);
        values++;
      } else {
        pair.skip(tag);
      }
    }
    if (values != 1 || !value.hasMore() || !readScalar(keyAt, keyEnd - keyAt, into)) {
      compounds.read(pair, start, keyAt, keyEnd - keyAt, into);
    }
  }

  /** Returns false, having given nothing, unless the value is one string, number or boolean. */
  private boolean readScalar(int keyAt, int keyLength, Attributes into) {
    byte[] bytes = value.bytes();
    int tag = value.tag();
    if (tag == STRING) {
      int at = value.sized();
      if (!value.hasMore()) {
        into.add(bytes, keyAt, keyLength, bytes, at, value.position() - at, 0);
      }
    } else if (!writeText(tag)) {
      return false;
    } else if (!value.hasMore()) {
      into.add(bytes, keyAt, keyLength, text.array(), 0, text.size(), Attributes.NOT_A_STRING);
    }
    return !value.hasMore();
  }

  private boolean writeText(int tag) {
    text.clear();
    switch (tag) {
      case BOOL -> scalars.write(value.varint() != 0, text);
      case INT -> scalars.write(value.varint(), text);
      case DOUBLE -> scalars.write(value.float64(), text);
      default -> {
        return false;
      }
    }
    return true;
  }
}
