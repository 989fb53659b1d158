package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.IntArrayList;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.internal.Codes;
import dev.weir.common.memory.internal.Heap;

/** Makes the frame that a {@link Brief} stands for. Reusable, for one thread. */
final class Expander {
  private static final int KEEP_BYTES = Heap.scaled(2 << 20);
  private static final int HASHES_BYTES = 2 * Long.BYTES;
  private static final int NO_SHARE = -1;

  final ByteWriter out = new ByteWriter();

  /** The definitions that the brief spelled out: where each begins in it, and its length. */
  final IntArrayList spelled = new IntArrayList();

  private int shareAt;
  private long sentMillis;
  private long loadedMillis;
  private long senderStartNanos;

  /** Takes what follows the epoch. It stops soon after the frame has outgrown {@code maxBytes}. */
  void expand(ByteReader in, KeptDefinitions kept, int maxBytes) {
    shareAt = NO_SHARE;
    sentMillis = 0;
    loadedMillis = 0;
    senderStartNanos = 0;
    int frameAt = out.reserve(Integer.BYTES);
    int headerBytes = in.getLength();
    out.put(in.array(), in.skip(headerBytes), headerBytes);
    while (in.remaining() > 0 && out.size() <= maxBytes) {
      lengthen(in.getByte(), in, kept);
      Brief.copyUnchanged(in, out);
    }
    finishShare();
    Frame.finish(frameAt, out);
  }

  void clear() {
    if (out.array().length > KEEP_BYTES) {
      spelled.release();
    }
    out.clear(KEEP_BYTES);
    spelled.elementsCount = 0;
  }

  private void lengthen(int code, ByteReader in, KeptDefinitions kept) {
    boolean present = (code & Brief.PRESENT) != 0;
    int op = code & ~Brief.PRESENT;
    if (shareAt == NO_SHARE && op != Brief.SHARE) {
      throw new MalformedException("an entry outside any share at byte " + in.position());
    }
    switch (op) {
      case Brief.SHARE -> beginShare(present, in);
      case Op.FAMILY -> {
        out.putByte(op);
        out.putInt((int) in.getVarint());
      }
      case Op.SENDER -> sender(in);
      case Codes.TIMES -> {
        out.putByte(op);
        out.putLong(present ? Brief.getDifference(senderStartNanos, in) : 0);
        out.putLong(Brief.getDifference(sentMillis * Brief.NANOS_PER_MILLI, in));
      }
      case Codes.DEFINE_FAMILY, Codes.DEFINE_LABELS -> define(op, in);
      case Brief.RECALL_FAMILY -> recall(Codes.DEFINE_FAMILY, in, kept);
      case Brief.RECALL_LABELS -> recall(Codes.DEFINE_LABELS, in, kept);
      default -> throw Brief.unknown(code, in);
    }
  }

  private void beginShare(boolean hasId, ByteReader in) {
    finishShare();
    shareAt = out.reserve(Integer.BYTES);
    out.putLong(hasId ? in.getLong() : 0);
    sentMillis = Brief.getDifference(sentMillis, in);
    out.putLong(sentMillis);
  }

  private void finishShare() {
    if (shareAt != NO_SHARE) {
      Bytes.setInt(out.array(), shareAt, out.size() - shareAt);
    }
  }

  private void sender(ByteReader in) {
    out.putByte(Op.SENDER);
    out.putLong(in.getLong());
    senderStartNanos = in.getVarint();
    out.putLong(senderStartNanos);
    loadedMillis = Brief.getDifference(loadedMillis, in);
    out.putLong(loadedMillis);
  }

  private void define(int op, ByteReader in) {
    out.putByte(op);
    out.putInt(in.getInt());
    int at = in.skip(HASHES_BYTES);
    in.skip(in.getLength());
    out.put(in.array(), at, in.position() - at);
    spelled.add(at, in.position() - at);
  }

  private void recall(int op, ByteReader in, KeptDefinitions kept) {
    out.putByte(op);
    out.putInt((int) in.getVarint());
    kept.write(in.getVarint(), out);
  }
}
