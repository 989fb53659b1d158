package dev.weir.common.frame.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;

/** Which series of a classic histogram or summary a name stands for. The order is on the wire. */
public enum HistogramPart {
  NONE(""),
  BUCKET("_bucket"),
  COUNT("_count"),
  SUM("_sum");

  static final HistogramPart[] VALUES = values();

  @SuppressWarnings("ImmutableEnumChecker") // It is never written, nor handed out.
  private final byte[] suffix;

  HistogramPart(String suffix) {
    this.suffix = suffix.getBytes(US_ASCII);
  }

  public static HistogramPart ofName(byte[] bytes, int offset, int length) {
    for (int i = 1; i < VALUES.length; i++) {
      byte[] suffix = VALUES[i].suffix;
      if (length > suffix.length
          && Bytes.equal(bytes, offset + length - suffix.length, suffix, 0, suffix.length)) {
        return VALUES[i];
      }
    }
    return NONE;
  }

  /** The hash of a name without its part's suffix, and so the same for all the parts. */
  public static long stemHash(byte[] bytes, int offset, int length) {
    return Hashes.of(bytes, offset, length - ofName(bytes, offset, length).suffix.length);
  }
}
