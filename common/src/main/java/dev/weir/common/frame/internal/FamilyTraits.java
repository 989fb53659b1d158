package dev.weir.common.frame.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * What a router knows of a family's samples beyond their recipe. Reusable.
 *
 * <p>Traits follow the last field of a family's definition, where a reader that knows nothing of
 * them does not look. Series hashes are the same with and without them, so routers and aggregators
 * of either kind can be mixed. They are a byte of flags, then a field for each flag that is set.
 */
public final class FamilyTraits {
  private static final int PART = 1;
  private static final int REPLICA = 1 << 1;
  private static final int LATENESS = 1 << 2;
  private static final int GUESSED = 1 << 3;

  /** For any but {@code NONE}, each sample's series base is the hash of its whole histogram. */
  public HistogramPart part = HistogramPart.NONE;

  /** How long a part waits for the others. */
  public long waitMillis;

  /**
   * Names the replica, or is 0. Taken from the hash of a series, or of its whole histogram, it
   * leaves a hash that all the replicas have in common.
   */
  public long replica;

  public long failoverMillis;

  /** 0 for no limit. */
  public long maxLatenessMillis;

  /** Whether the type is known only from the metric's name. */
  public boolean guessedType;

  public void clear() {
    part = HistogramPart.NONE;
    replica = 0;
    maxLatenessMillis = 0;
    guessedType = false;
  }

  /** Writes nothing where there is nothing to say. */
  public void write(ByteWriter out) {
    int flags =
        (part == HistogramPart.NONE ? 0 : PART)
            | (replica == 0 ? 0 : REPLICA)
            | (maxLatenessMillis == 0 ? 0 : LATENESS)
            | (guessedType ? GUESSED : 0);
    if (flags != 0) {
      out.putByte(flags);
    }
    if ((flags & PART) != 0) {
      out.putByte(part.ordinal());
      out.putVarint(waitMillis);
    }
    if ((flags & REPLICA) != 0) {
      out.putLong(replica);
      out.putVarint(failoverMillis);
    }
    if ((flags & LATENESS) != 0) {
      out.putVarint(maxLatenessMillis);
    }
  }

  /** Reads what is left of a definition. Flags of later versions are ignored. */
  public void read(ByteReader in) {
    clear();
    int flags = in.remaining() == 0 ? 0 : in.getByte();
    if ((flags & PART) != 0) {
      part = in.getOneOf(HistogramPart.VALUES);
      waitMillis = in.getVarint();
    }
    if ((flags & REPLICA) != 0) {
      replica = in.getLong();
      failoverMillis = in.getVarint();
    }
    if ((flags & LATENESS) != 0) {
      maxLatenessMillis = in.getVarint();
    }
    guessedType = (flags & GUESSED) != 0;
  }
}
