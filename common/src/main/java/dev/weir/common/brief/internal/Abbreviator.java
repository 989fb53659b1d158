package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.internal.Codes;
import dev.weir.common.frame.internal.RequestDefinitions;

/** Writes the {@link Brief} of a frame. Reusable, for one thread. */
final class Abbreviator {
  private static final int UNKNOWN = -1;

  private final ByteReader in = new ByteReader();
  private final LongArrayList spelled = new LongArrayList();
  private long sentMillis;
  private long loadedMillis;
  private long senderStartNanos;

  /**
   * Returns the fingerprints of the definitions that had to be spelled out.
   *
   * @param handles those that the aggregator has given in this epoch, by fingerprint
   */
  long[] abbreviate(FrameDraft frame, long epoch, LongIntHashMap handles, ByteWriter out) {
    sentMillis = 0;
    loadedMillis = 0;
    senderStartNanos = 0;
    spelled.elementsCount = 0;
    out.putLong(epoch);
    out.putSized(frame.header.array(), Integer.BYTES, frame.header.size() - Integer.BYTES);
    int key = 0;
    int entriesAt = 0;
    for (FrameDraft.Share share : frame.shares) {
      beginShare(share, out);
      for (; key < share.keysEnd(); key++) {
        definition(share.definitions(), frame.keys.get(key), handles, out);
      }
      in.wrap(frame.entries.array(), entriesAt, share.entriesEnd() - entriesAt);
      entriesAt = share.entriesEnd();
      for (Brief.copyUnchanged(in, out); in.remaining() > 0; Brief.copyUnchanged(in, out)) {
        shorten(in.getByte(), out);
      }
    }
    in.wrap(Bytes.EMPTY, 0, 0);
    return spelled.toArray();
  }

  private void beginShare(FrameDraft.Share share, ByteWriter out) {
    out.putByte(Brief.SHARE | (share.requestId() != 0 ? Brief.PRESENT : 0));
    if (share.requestId() != 0) {
      out.putLong(share.requestId());
    }
    Brief.putDifference(share.sentMillis(), sentMillis, out);
    sentMillis = share.sentMillis();
  }

  private void definition(
      RequestDefinitions definitions, int key, LongIntHashMap handles, ByteWriter out) {
    long fingerprint = definitions.fingerprint(key);
    int handle = handles.getOrDefault(fingerprint, UNKNOWN);
    if (handle == UNKNOWN) {
      spelled.add(fingerprint);
      definitions.write(key, out);
    } else {
      out.putByte(RequestDefinitions.isFamily(key) ? Brief.RECALL_FAMILY : Brief.RECALL_LABELS);
      out.putVarint(RequestDefinitions.id(key));
      out.putVarint(handle);
    }
  }

  private void shorten(int code, ByteWriter out) {
    switch (code) {
      case Op.FAMILY -> {
        out.putByte(code);
        out.putVarint(in.getInt());
      }
      case Op.SENDER -> sender(out);
      case Codes.TIMES -> times(out);
      default -> throw Brief.unknown(code, in);
    }
  }

  private void sender(ByteWriter out) {
    out.putByte(Op.SENDER);
    out.putLong(in.getLong());
    senderStartNanos = in.getLong();
    out.putVarint(senderStartNanos);
    long before = loadedMillis;
    loadedMillis = in.getLong();
    Brief.putDifference(loadedMillis, before, out);
  }

  private void times(ByteWriter out) {
    long startNanos = in.getLong();
    out.putByte(Codes.TIMES | (startNanos != 0 ? Brief.PRESENT : 0));
    if (startNanos != 0) {
      Brief.putDifference(startNanos, senderStartNanos, out);
    }
    Brief.putDifference(in.getLong(), sentMillis * Brief.NANOS_PER_MILLI, out);
  }
}
