package dev.weir.common.frame;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.internal.Codes;
import dev.weir.common.frame.internal.RequestDefinitions;
import java.util.function.LongConsumer;

/**
 * One aggregator's part of a request. It repeats nothing that the reader already knows, and only
 * lists the definitions that it needs.
 */
final class ShareWriter {
  private static final int KEEP_BYTES = 2 << 20;
  private static final int MAX_SMALL_ID = 0xff;

  final ByteWriter out;
  final UsedDefinitions used;
  private final SeriesGuesses guesses = new SeriesGuesses();
  private boolean guessing;
  private long definitionBytes;
  private int senderNumber;
  private int earliestStartAt;
  private int family = -1;
  private long startNanos;
  private long timeNanos;

  ShareWriter(LongConsumer meter) {
    out = new ByteWriter(meter);
    used = new UsedDefinitions(meter);
  }

  /** Series hashes are left out only if {@code guess}. */
  void clear(boolean guess) {
    out.clear(KEEP_BYTES);
    used.clear();
    definitionBytes = 0;
    guessing = guess;
    guesses.base(0);
    senderNumber = 0;
    family = -1;
    startNanos = 0;
    timeNanos = 0;
  }

  /** With its definitions. */
  long wholeBytes() {
    return out.size() + definitionBytes;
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
      use(RequestDefinitions.familyKey(id), families);
      out.putByte(Op.FAMILY);
      out.putInt(id);
    }
  }

  void useSeriesBase(long base) {
    if (base != guesses.base()) {
      guesses.base(base);
      out.putByte(Codes.SERIES_BASE);
      out.putLong(base);
    }
  }

  void useTimes(long start, long time) {
    if (start != startNanos || time != timeNanos) {
      startNanos = start;
      timeNanos = time;
      out.putByte(Codes.TIMES);
      out.putLong(start);
      out.putLong(time);
    }
  }

  /** Only an {@link Op#NUMBER}'s value is ever shortened, so the others can be set afterwards. */
  void sample(int op, int labelSet, Definitions labelSets, long series, long valueBits) {
    // Until its label set has been used in this share, a guess would rest on an earlier one.
    boolean firstUse = use(RequestDefinitions.labelSetKey(labelSet), labelSets);
    int codeAt = out.reserve(Codes.MAX_SAMPLE_BYTES);
    byte[] bytes = out.array();
    int code = op;
    int at = codeAt + 1;

    Bytes.setInt(bytes, at, labelSet);
    if (labelSet <= MAX_SMALL_ID) {
      code |= Codes.SMALL_ID;
      at += Byte.BYTES;
    } else {
      at += Integer.BYTES;
    }

    if (guessing && !firstUse && series == guesses.guess(labelSet)) {
      code |= Codes.GUESSED_SERIES;
    } else {
      if (guessing) {
        guesses.learn(labelSet, series);
      }
      Bytes.setLong(bytes, at, series);
      at += Long.BYTES;
    }

    int whole = (int) Double.longBitsToDouble(valueBits);
    if (op == Op.NUMBER && Double.doubleToRawLongBits(whole) == valueBits) {
      code |= Codes.WHOLE_VALUE;
      Bytes.setInt(bytes, at, whole);
      at += Integer.BYTES;
    } else {
      Bytes.setLong(bytes, at, valueBits);
      at += Long.BYTES;
    }
    bytes[codeAt] = (byte) code;
    out.truncate(at);
  }

  /** Returns whether the share lacked the definition. */
  private boolean use(int key, Definitions definitions) {
    boolean lacked = used.add(key);
    if (lacked) {
      definitionBytes += definitions.entryBytes(RequestDefinitions.id(key));
    }
    return lacked;
  }
}
