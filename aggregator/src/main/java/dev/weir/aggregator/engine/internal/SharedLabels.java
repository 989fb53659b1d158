package dev.weir.aggregator.engine.internal;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An output's encoded labels, with a gap where its name goes. A sender's metrics mostly have the
 * same labels, so the {@link LabelPool} gives one of these to many outputs.
 */
public final class SharedLabels {
  /** The object, the header of its array, and its place in the pool. */
  public static final int OVERHEAD_BYTES = 68;

  static final int NO_GAP = -1;

  final byte[] bytes;
  final int gapAt;
  // The pool's.
  byte[] tenant = Bytes.EMPTY;
  int hash;
  int users;
  int firstUser;
  @Nullable SharedLabels next;

  SharedLabels(byte[] bytes, int gapAt) {
    this.bytes = bytes;
    this.gapAt = gapAt;
  }

  /** The labels of an output that is in no pool, name and all. */
  public static SharedLabels whole(byte[] encoded) {
    return new SharedLabels(encoded, NO_GAP);
  }

  public boolean hasGap() {
    return gapAt != NO_GAP;
  }

  /** Whether there is more than one output to these. */
  public boolean isShared() {
    return users > 1;
  }

  /**
   * Notes a user by its number, from 1. Returns the first that was noted since {@link
   * LabelPool#forgetFirstUsers}, or 0 if that is this one.
   */
  public int earlierUser(int number) {
    int earlier = firstUser;
    if (earlier == 0 && hasGap()) {
      firstUser = number;
    }
    return earlier;
  }

  public int heapBytes() {
    return OVERHEAD_BYTES + bytes.length;
  }

  /** The length with that name, which is an encoded label. */
  public int length(byte[] name) {
    return bytes.length + (hasGap() ? name.length : 0);
  }

  public void write(byte[] name, ByteWriter out) {
    if (hasGap()) {
      out.put(bytes, 0, gapAt);
      out.put(name);
      out.put(bytes, gapAt, bytes.length - gapAt);
    } else {
      out.put(bytes);
    }
  }

  /** Not to be changed. */
  public byte[] toArray(byte[] name) {
    if (!hasGap()) {
      return bytes;
    }
    ByteWriter out = new ByteWriter(length(name));
    write(name, out);
    return out.array();
  }
}
