package dev.weir.router.route;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.cache.Cached;
import java.util.Arrays;

/** All that follows from an attribute's key, worked out once. */
final class LabelName extends Cached {
  /** The name's length in 16 bits, and the name, as labels are encoded. */
  final ByteWriter encoded = new ByteWriter(32);

  long keyHash;
  long hash;

  /** The name's first eight bytes, which mostly settle the order of two names. */
  long sortPrefix;

  long roleBits;
  boolean controlled;
  boolean promoted;

  /** Whether a hidden attribute of this name could affect any output. */
  boolean matters;

  /** Whether this is {@code __name__}, which is the metric's to set. */
  boolean reserved;

  /** See {@link Faults}. */
  long faults;

  byte[] bytes() {
    return encoded.array();
  }

  int offset() {
    return Short.BYTES;
  }

  int length() {
    return encoded.size() - Short.BYTES;
  }

  int order(LabelName other) {
    if (sortPrefix != other.sortPrefix) {
      return Long.compareUnsigned(sortPrefix, other.sortPrefix);
    }
    return Arrays.compareUnsigned(
        bytes(), offset(), encoded.size(), other.bytes(), offset(), other.encoded.size());
  }
}
