package dev.weir.common.brief.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.internal.Codes;

/**
 * The format of a <i>brief</i>, which stands for one frame byte for byte.
 *
 * <p>It is the epoch of the dictionary that it relies on (8 bytes), the frame's header without its
 * length (sized), and then the entries of all the shares. Samples, series bases and definitions are
 * as in a share. Of the others, a sender's hash and a request's id take 8 bytes, and the rest are
 * varints. A time is its difference from another:
 *
 * <ul>
 *   <li>{@link #SHARE}: the request's id, if {@link #PRESENT}; when it was sent, from the share
 *       before
 *   <li>{@link Op#SENDER}: the hash; the earliest start; when the rules loaded, from the sender
 *       before
 *   <li>{@link Codes#TIMES}: the start, if {@link #PRESENT}, from the sender's; the time, from the
 *       share's
 *   <li>{@link Op#FAMILY}: the id
 *   <li>{@link #RECALL_FAMILY} and {@link #RECALL_LABELS}: the id, and the definition's handle
 * </ul>
 *
 * <p>The answer is a refusal's text, or {@link #FORGOTTEN} alone, or {@link #LOGGED} and the
 * dictionary's epoch (8). A handle then follows for each definition that was spelled out, as far as
 * they were kept.
 */
final class Brief {
  static final int SHARE = 13;
  static final int RECALL_FAMILY = 14;
  static final int RECALL_LABELS = 15;

  /** Flag: the entry's first field is there, and is not 0. */
  static final int PRESENT = 0x10;

  static final byte LOGGED = 0;

  /** The dictionary has another epoch, and nothing was logged. */
  static final byte FORGOTTEN = 1;

  /** No dictionary has it. */
  static final long NO_EPOCH = 0;

  static final long NANOS_PER_MILLI = 1_000_000;

  // By code, the length of each entry that is copied and has a fixed one; else 0.
  private static final byte[] FIXED_BYTES = new byte[1 << Byte.SIZE];

  static {
    for (int code = 0; code < FIXED_BYTES.length; code++) {
      FIXED_BYTES[code] =
          (byte)
              switch (code & Codes.MASK) {
                case Op.NUMBER, Op.STALE, Op.MEMBER -> sampleBytes(code);
                case Op.WEIGHTED -> sampleBytes(code) + Double.BYTES;
                case Codes.SERIES_BASE -> 1 + Long.BYTES;
                default -> 0;
              };
    }
  }

  private Brief() {}

  /** Copies the entries that are the same in a share and in a brief, up to the next that is not. */
  static void copyUnchanged(ByteReader in, ByteWriter out) {
    int from = in.position();
    do {
      skipFixed(in);
    } while (in.remaining() > 0 && skipSized(in));
    if (in.position() > from) {
      out.put(in.array(), from, in.position() - from);
    }
  }

  /** Any two numbers have a difference, since it wraps around. Small ones are short either way. */
  static void putDifference(long value, long from, ByteWriter out) {
    long difference = value - from;
    out.putVarint(difference << 1 ^ difference >> (Long.SIZE - 1));
  }

  static long getDifference(long from, ByteReader in) {
    long zigzag = in.getVarint();
    return from + (zigzag >>> 1 ^ -(zigzag & 1));
  }

  static MalformedException unknown(int code, ByteReader in) {
    return new MalformedException("unknown entry " + code + " at byte " + (in.position() - 1));
  }

  // The innermost loop, so it keeps to local variables.
  private static void skipFixed(ByteReader in) {
    byte[] bytes = in.array();
    int end = in.position() + in.remaining();
    int at = in.position();
    while (at < end && FIXED_BYTES[bytes[at] & 0xff] != 0) {
      // Most entries are like the one before, and guessing so saves waiting for each length.
      byte code = bytes[at];
      int length = FIXED_BYTES[code & 0xff];
      do {
        at += length;
      } while (at < end && bytes[at] == code);
    }
    in.skip(at - in.position());
  }

  /** Moves past a histogram or an exemplar, if that is next. */
  private static boolean skipSized(ByteReader in) {
    int code = in.array()[in.position()];
    int op = code & Codes.MASK;
    if (op == Op.HISTOGRAM) {
      in.skip(sampleBytes(code) - Long.BYTES);
      in.skip((int) in.getLong());
    } else if (op == Op.EXEMPLAR) {
      in.skip(sampleBytes(code) + Long.BYTES);
      in.skip(in.getLength());
    }
    return op == Op.HISTOGRAM || op == Op.EXEMPLAR;
  }

  private static int sampleBytes(int code) {
    return 1
        + ((code & Codes.SMALL_ID) != 0 ? Byte.BYTES : Integer.BYTES)
        + ((code & Codes.GUESSED_SERIES) != 0 ? 0 : Long.BYTES)
        + ((code & Codes.WHOLE_VALUE) != 0 ? Integer.BYTES : Long.BYTES);
  }
}
