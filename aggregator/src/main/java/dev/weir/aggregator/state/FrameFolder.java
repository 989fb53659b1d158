package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.Engine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.ring.SlotSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Gives the engine each sample once, and parks in the spool what has to wait. */
final class FrameFolder {
  private final Engine engine;
  private final RequestMemory requests;
  private final Spool spool;
  private final WindowBudget windows;
  private long duplicateShares;

  FrameFolder(Engine engine, RequestMemory requests, Spool spool, WindowBudget windows) {
    this.windows = windows;
    this.engine = engine;
    this.requests = requests;
    this.spool = spool;
  }

  /** Changes nothing if it throws. */
  void accept(Frame frame, SlotSet live, long nowMillis) throws IOException {
    SlotSet waiting = frame.slots().minus(live);
    if (!waiting.isEmpty()) {
      spool.add(frame, waiting);
    }
    fold(frame, frame.slots().and(live), nowMillis);
  }

  /**
   * Folds what was parked for slots that are now live. Returns false if it stopped early, for the
   * outbox to be emptied or windows to be closed. Then, or if it throws, it can be called again.
   */
  boolean release(int ownIndex, SlotSet live, long nowMillis) throws IOException {
    List<SpoolIndex.Entry> entries = spool.index().take(ownIndex);
    List<SpoolIndex.Entry> remaining = new ArrayList<>();
    int done = 0;
    boolean crowded = false;
    try {
      for (; done < entries.size() && !crowded; done++) {
        SpoolIndex.Entry entry = entries.get(done);
        if (entry.slots().intersects(live)) {
          spool.fold(
              entry,
              frame -> {
                fold(frame, entry.slots().and(live), nowMillis);
                engine.drain();
                windows.foldedHint(frame.end() - frame.start(), entry.sentMillis(), nowMillis);
              });
          crowded = engine.outbox().isCrowded() || windows.isPaused();
        }
        if (!live.containsAll(entry.slots())) {
          remaining.add(entry.with(entry.slots().minus(live)));
        }
      }
    } finally {
      remaining.addAll(entries.subList(done, entries.size()));
      spool.index().addAll(remaining);
    }
    return done == entries.size();
  }

  /**
   * Writes the frame for these slots, but each share only for those in which it was not counted
   * here. Whoever has begun them anew would not know the request again.
   */
  void writeUncounted(Frame frame, SlotSet slots, ByteWriter out) {
    int from = frame.firstShare();
    for (int share = from; share < frame.end(); share = frame.shareAfter(share)) {
      long requestId = ShareReader.requestId(frame.bytes(), share);
      SlotSet counted = requestId == 0 ? SlotSet.NONE : requests.counted(requestId);
      if (!counted.isEmpty() && counted.intersects(slots)) {
        frame.writeShares(from, share, slots, out);
        from = frame.shareAfter(share);
        frame.writeShares(share, from, slots.minus(counted), out);
      }
    }
    frame.writeShares(from, frame.end(), slots, out);
  }

  long duplicateShares() {
    return duplicateShares;
  }

  private void fold(Frame frame, SlotSet slots, long nowMillis) {
    if (slots.isEmpty()) {
      return;
    }
    for (int share = frame.firstShare(); share < frame.end(); share = frame.shareAfter(share)) {
      long requestId = ShareReader.requestId(frame.bytes(), share);
      SlotSet uncounted = requestId == 0 ? slots : requests.claim(requestId, slots);
      if (uncounted.isEmpty()) {
        duplicateShares++;
      } else {
        engine.fold(frame.bytes(), share, uncounted, nowMillis);
      }
    }
  }
}
