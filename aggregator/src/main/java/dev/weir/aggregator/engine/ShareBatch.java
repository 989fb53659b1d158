package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.Senders;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.ring.SlotSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Shares that wait for the shards to fold them side by side. Senders belong to no shard, so they
 * are heard first, in order, and each shard then reads what was said of them.
 */
final class ShareBatch {
  private final ShareReader reader = new ShareReader();
  private final List<Share> shares = new ArrayList<>();
  private long[] verdicts = new long[64];
  private int size;
  private long bytes;

  void add(byte[] source, int offset, SlotSet slots, long nowMillis) {
    if (size == shares.size()) {
      shares.add(new Share());
    }
    Share share = shares.get(size++);
    share.bytes = source;
    share.offset = offset;
    share.slots = slots;
    share.nowMillis = nowMillis;
    boolean hasLength = offset >= 0 && offset <= source.length - Integer.BYTES;
    bytes += hasLength ? Math.max(0, ShareReader.length(source, offset)) : 0;
  }

  long bytes() {
    return bytes;
  }

  long maxSamples() {
    return bytes / Op.MIN_SAMPLE_BYTES;
  }

  void clear() {
    for (int i = 0; i < size; i++) {
      shares.get(i).bytes = Bytes.EMPTY;
    }
    size = 0;
    bytes = 0;
  }

  /** Folds everything on this thread, in order. */
  void foldAll(ShareApplier folder, Turn everything, ShareApplier.Hearing hearing) {
    for (int i = 0; i < size; i++) {
      shares.get(i).fold(folder, everything, hearing);
    }
  }

  /** Comes before {@link #foldTurn}. */
  void hearSenders(Senders senders) {
    int heard = 0;
    for (int i = 0; i < size; i++) {
      shares.get(i).firstVerdict = heard;
      heard = hearSenders(shares.get(i), senders, heard);
    }
  }

  void foldTurn(ShareApplier folder, Turn turn) {
    Replay replay = new Replay();
    for (int i = 0; i < size; i++) {
      if (turn.enterShare(i)) {
        replay.next = shares.get(i).firstVerdict;
        shares.get(i).fold(folder, turn, replay);
      }
    }
  }

  private int hearSenders(Share share, Senders senders, int heardBefore) {
    int heard = heardBefore;
    try {
      reader.wrap(share.bytes, share.offset);
      long heardMillis = Math.min(reader.sentMillis(), share.nowMillis);
      for (int op = reader.next(); op != Op.END; op = reader.next()) {
        if (op == Op.SENDER) {
          if (heard == verdicts.length) {
            verdicts = Arrays.copyOf(verdicts, 2 * heard);
          }
          verdicts[heard++] = senders.hear(reader, heardMillis);
        }
      }
      return heard;
    } catch (MalformedException | IndexOutOfBoundsException e) {
      // The folders stop at the same place, and report it.
      return heard;
    }
  }

  private static final class Share {
    byte[] bytes = Bytes.EMPTY;
    int offset;
    SlotSet slots = SlotSet.NONE;
    long nowMillis;
    int firstVerdict;

    void fold(ShareApplier folder, Turn turn, ShareApplier.Hearing hearing) {
      folder.fold(bytes, offset, slots, nowMillis, turn, hearing);
    }
  }

  private final class Replay implements ShareApplier.Hearing {
    int next;

    @Override
    public long hear(ShareReader share, long heardMillis) {
      return verdicts[next++];
    }
  }
}
