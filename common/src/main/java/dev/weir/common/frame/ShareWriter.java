package dev.weir.common.frame;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import java.util.BitSet;

/** One aggregator's part of a request. It repeats nothing that the reader already knows. */
final class ShareWriter {
  private static final int KEEP_BYTES = 2 << 20;

  final ByteWriter out = new ByteWriter();
  private final BitSet definedFamilies = new BitSet();
  private final BitSet definedLabels = new BitSet();
  private int senderNumber;
  private int earliestStartAt;
  private int family = -1;
  private long startNanos;
  private long timeNanos;

  void clear() {
    out.clear(KEEP_BYTES);
    definedFamilies.clear();
    definedLabels.clear();
    senderNumber = 0;
    family = -1;
    startNanos = 0;
    timeNanos = 0;
  }

  /** Which of the request's senders, counted from 1, was named last. */
  int senderNumber() {
    return senderNumber;
  }

  void sender(int number, long hash, long rulesLoadedMillis) {
    senderNumber = number;
    out.putByte(Op.SENDER);
    out.putLong(hash);
    earliestStartAt = out.size();
    out.putLong(0);
    out.putLong(rulesLoadedMillis);
  }

  void setEarliestStart(long nanos) {
    Bytes.setLong(out.array(), earliestStartAt, nanos);
  }

  void useFamily(int id, Definitions families) {
    if (id != family) {
      family = id;
      define(Op.DEFINE_FAMILY, id, families, definedFamilies);
      out.putByte(Op.FAMILY);
      out.putInt(id);
    }
  }

  void useLabels(int id, Definitions labelSets) {
    define(Op.DEFINE_LABELS, id, labelSets, definedLabels);
  }

  void useTimes(long start, long time) {
    if (start != startNanos || time != timeNanos) {
      startNanos = start;
      timeNanos = time;
      out.putByte(Op.TIMES);
      out.putLong(start);
      out.putLong(time);
    }
  }

  void sample(int op, int labelSet, long series, long valueBits) {
    int at = out.reserve(Op.SAMPLE_BYTES);
    byte[] bytes = out.array();
    bytes[at] = (byte) op;
    Bytes.setInt(bytes, at + 1, labelSet);
    Bytes.setLong(bytes, at + 5, series);
    Bytes.setLong(bytes, at + 13, valueBits);
  }

  private void define(int op, int id, Definitions definitions, BitSet defined) {
    if (!defined.get(id)) {
      defined.set(id);
      definitions.write(op, id, out);
    }
  }
}
