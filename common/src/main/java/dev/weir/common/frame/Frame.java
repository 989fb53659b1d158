package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.internal.Placement;

/**
 * Shares of several requests for one owner, read in place. For the slots that the frame covers, a
 * share has <i>all</i> the samples of its request; counting once depends on that.
 *
 * <p>A frame is its length (4 bytes), the ring's size (2), the owner's index (2), whether a mask
 * follows (1), the mask, and the shares. It covers the owner's slots, or those of the mask. During
 * a takeover the flag may be 2 and the mask a {@link Placement}, which is far shorter.
 */
public final class Frame {
  private static final int PLACEMENT_FOLLOWS = 2;

  private byte[] bytes = Bytes.EMPTY;
  private int start;
  private int firstShare;
  private int end;
  private int ringSize;
  private int owner;
  private SlotSet slots = SlotSet.NONE;

  /** Starts a frame, and returns the offset to give to {@link #finish} after its shares. */
  public static int begin(int ringSize, int owner, ByteWriter out) {
    int at = out.reserve(Integer.BYTES);
    out.putU16(ringSize);
    out.putU16(owner);
    out.putBoolean(false);
    return at;
  }

  /** As above, for shares that were cut by this ring, from which some may be absent. */
  public static int begin(Ring ring, int owner, ByteWriter out) {
    int at = begin(ring.size(), owner, out);
    if (!ring.placement().absent().isEmpty()) {
      out.truncate(out.size() - 1);
      out.putByte(PLACEMENT_FOLLOWS);
      ring.placement().write(out);
    }
    return at;
  }

  public static void finish(int at, ByteWriter out) {
    Bytes.setInt(out.array(), at, out.size() - at);
  }

  /** Reads the next frame and moves past it. */
  public void read(ByteReader in) {
    bytes = in.array();
    start = in.position();
    int length = in.getInt();
    ringSize = in.getU16();
    owner = in.getU16();
    if (owner >= ringSize || ringSize > Ring.MAX_SIZE) {
      throw new MalformedException("owner " + owner + " of " + ringSize + " at byte " + start);
    }
    slots =
        switch (in.getByte()) {
          case 0 -> SlotSet.ownedBy(owner, ringSize);
          case PLACEMENT_FOLLOWS -> Placement.read(in).slotsOf(owner);
          default -> SlotSet.read(in);
        };
    firstShare = in.position();
    end = start + length;
    while (in.position() < end) {
      int shareBytes = in.getInt();
      if (shareBytes < ShareReader.HEADER_BYTES) {
        throw new MalformedException("a share of " + shareBytes + " bytes at " + in.position());
      }
      in.skip(shareBytes - Integer.BYTES);
    }
    if (in.position() != end) {
      throw new MalformedException("the shares overrun the frame at byte " + start);
    }
  }

  /** Writes this frame again, to cover only some of its slots. */
  public void writeFor(SlotSet only, ByteWriter out) {
    write(firstShare, end, only, out);
  }

  /** As above, with the shares between two offsets. Writes nothing without a share or a slot. */
  public void writeShares(int from, int to, SlotSet only, ByteWriter out) {
    if (from < to && !only.isEmpty()) {
      write(from, to, only, out);
    }
  }

  private void write(int from, int to, SlotSet only, ByteWriter out) {
    int at = begin(ringSize, owner, out);
    if (!only.equals(SlotSet.ownedBy(owner, ringSize))) {
      out.truncate(out.size() - 1);
      out.putBoolean(true);
      only.write(out);
    }
    out.put(bytes, from, to - from);
    finish(at, out);
  }

  public SlotSet slots() {
    return slots;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int start() {
    return start;
  }

  public int end() {
    return end;
  }

  public int firstShare() {
    return firstShare;
  }

  /** The offset of the following share, or {@link #end}. */
  public int shareAfter(int share) {
    return share + ShareReader.length(bytes, share);
  }

  /** When the first share was sent; 0 if there is none. */
  public long sentMillis() {
    return firstShare == end ? 0 : ShareReader.sentMillis(bytes, firstShare);
  }
}
