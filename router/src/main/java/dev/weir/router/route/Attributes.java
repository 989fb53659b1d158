package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.primitives.Longs;
import dev.weir.common.labels.Labels;

/**
 * The attributes of a sender, a point or an exemplar, given in any order. An empty value makes no
 * label. The values of keys that come to the same name are joined with {@code ;} in key order.
 */
public interface Attributes {
  /** The key is a label's name as it stands, and is refused if a store would refuse it. */
  int VERBATIM = 1;

  /** Rules can match it, but it is written only if it is promoted or named in {@code by}. */
  int HIDDEN = 2;

  /** The value is the text of a number or the like: another series than with the same string. */
  int NOT_A_STRING = 4;

  /** It follows from other attributes: it replaces any of its name, and tells no series apart. */
  int COMPUTED = 8;

  /**
   * Adds an attribute. Unless it is {@link #VERBATIM}, its key is translated as Prometheus
   * translates OTLP's.
   *
   * @param flags 0, or any of this interface's constants joined with {@code |}
   */
  void add(
      byte[] key,
      int keyOffset,
      int keyLength,
      byte[] value,
      int valueOffset,
      int valueLength,
      int flags);

  /** Makes this another sender than one with the same attributes, with no label. 0 does nothing. */
  default void distinguish(long hash) {
    if (hash != 0) {
      // The metric's name is never taken from an attribute, yet like any it enters the identity.
      add(
          Labels.NAME.getBytes(US_ASCII),
          Longs.toByteArray(hash),
          0,
          Long.BYTES,
          VERBATIM | HIDDEN);
    }
  }

  default void add(byte[] key, byte[] value, int valueOffset, int valueLength, int flags) {
    add(key, 0, key.length, value, valueOffset, valueLength, flags);
  }
}
