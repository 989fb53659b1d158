package dev.weir.router.route.internal.labels;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.cache.Cached;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** All that follows from an attribute's key, worked out once. */
public final class LabelName extends Cached {
  /** The name's length in 16 bits, and the name, as labels are encoded. */
  public final ByteWriter encoded = new ByteWriter(32);

  long keyHash;
  public long hash;

  /** The name's first eight bytes, which mostly settle the order of two names. */
  long sortPrefix;

  public long roleBits;
  public boolean controlled;
  boolean promoted;

  /** Whether a hidden attribute of this name could affect any output. */
  boolean matters;

  /** Null unless people alert by attributes of this name. */
  SenderSetting.@Nullable Key setting;

  /** Whether this is {@code __name__}, which is the metric's to set. */
  public boolean reserved;

  /** Whether it is one of {@code replica_labels}. */
  public boolean replica;

  /** See {@link LabelValidator}. */
  public long faults;

  public byte[] bytes() {
    return encoded.array();
  }

  public int offset() {
    return Short.BYTES;
  }

  public int length() {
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
