package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.internal.Codes;
import java.security.SecureRandom;

/** Writes the {@link Brief} of a frame. Reusable, for one thread. */
final class Abbreviator {
  // With a known seed, one tenant could make labels that pass for another's.
  private static final Hasher64 FINGERPRINTS = Hashing.komihash5_0(new SecureRandom().nextLong());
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
  long[] abbreviate(Frame frame, long epoch, LongIntHashMap handles, ByteWriter out) {
    sentMillis = 0;
    loadedMillis = 0;
    senderStartNanos = 0;
    spelled.elementsCount = 0;
    out.putLong(epoch);
    int header = frame.start() + Integer.BYTES;
    out.putSized(frame.bytes(), header, frame.firstShare() - header);
    for (int at = frame.firstShare(); at < frame.end(); at = frame.shareAfter(at)) {
      in.wrap(frame.bytes(), at, frame.shareAfter(at) - at);
      beginShare(out);
      for (Brief.copyUnchanged(in, out); in.remaining() > 0; Brief.copyUnchanged(in, out)) {
        shorten(in.getByte(), handles, out);
      }
    }
    in.wrap(Bytes.EMPTY, 0, 0);
    return spelled.toArray();
  }

  private void beginShare(ByteWriter out) {
    in.skip(Integer.BYTES);
    long requestId = in.getLong();
    out.putByte(Brief.SHARE | (requestId != 0 ? Brief.PRESENT : 0));
    if (requestId != 0) {
      out.putLong(requestId);
    }
    long before = sentMillis;
    sentMillis = in.getLong();
    Brief.putDifference(sentMillis, before, out);
  }

  private void shorten(int code, LongIntHashMap handles, ByteWriter out) {
    switch (code) {
      case Op.FAMILY -> {
        out.putByte(code);
        out.putVarint(in.getInt());
      }
      case Op.SENDER -> sender(out);
      case Codes.TIMES -> times(out);
      case Codes.DEFINE_FAMILY -> definition(code, Brief.RECALL_FAMILY, handles, out);
      case Codes.DEFINE_LABELS -> definition(code, Brief.RECALL_LABELS, handles, out);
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

  private void definition(int define, int recall, LongIntHashMap handles, ByteWriter out) {
    int id = in.getInt();
    int at = Brief.skipDefinition(in);
    int length = in.position() - at;
    long fingerprint = FINGERPRINTS.hashBytesToLong(in.array(), at, length);
    int handle = handles.getOrDefault(fingerprint, UNKNOWN);
    if (handle == UNKNOWN) {
      spelled.add(fingerprint);
      out.putByte(define);
      out.putInt(id);
      out.put(in.array(), at, length);
    } else {
      out.putByte(recall);
      out.putVarint(id);
      out.putVarint(handle);
    }
  }
}
