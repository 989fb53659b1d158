package dev.weir.aggregator.engine.history;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;

/** For slots that began anew after another aggregator had them: when it stopped, and they began. */
final class Takeovers {
  final SlotTimes fenced = new SlotTimes();
  final SlotTimes taken = new SlotTimes();

  void set(SlotSet slots, long fenceMillis, long takenMillis) {
    fenced.set(slots, fenceMillis);
    taken.set(slots, takenMillis);
  }

  void save(int[] slots, ByteWriter out) {
    fenced.save(slots, out);
    taken.save(slots, out);
  }

  void load(int[] slots, ByteReader in) {
    fenced.load(slots, in);
    taken.load(slots, in);
  }
}
