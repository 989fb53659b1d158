package dev.weir.aggregator.engine.history;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;

/** A time for each slot, 0 at first. Shards may read it together, but only one thread writes. */
public final class SlotTimes {
  private static final long[] ALL_ZERO = {};

  private long[] millis = ALL_ZERO;

  public long get(int slot) {
    return millis.length == 0 ? 0 : millis[slot];
  }

  /** Whether no slot has ever had a time. */
  boolean isBlank() {
    return millis.length == 0;
  }

  public void raise(int slot, long timeMillis) {
    set(slot, Math.max(get(slot), timeMillis));
  }

  void lowerAll(long timeMillis) {
    for (int slot = 0; slot < millis.length; slot++) {
      millis[slot] = Math.min(millis[slot], timeMillis);
    }
  }

  public void set(SlotSet slots, long timeMillis) {
    if (timeMillis != 0 || millis.length > 0) {
      slots.stream().forEach(slot -> set(slot, timeMillis));
    }
  }

  /** Writes the times of these slots as runs, since most are equal. */
  public void save(int[] slots, ByteWriter out) {
    for (int from = 0; from < slots.length; ) {
      long time = get(slots[from]);
      int to = millis.length == 0 ? slots.length : from + 1;
      while (to < slots.length && millis[slots[to]] == time) {
        to++;
      }
      out.putVarint(to - from);
      out.putVarint(time);
      from = to;
    }
  }

  public void load(int[] slots, ByteReader in) {
    for (int from = 0; from < slots.length; ) {
      long run = in.getVarint();
      long time = in.getVarint();
      if (run <= 0 || run > slots.length - from) {
        throw new MalformedException("a run of " + run + " slots before byte " + in.position());
      }
      for (int i = 0; i < run; i++) {
        set(slots[from++], time);
      }
    }
  }

  private void set(int slot, long timeMillis) {
    if (timeMillis != get(slot)) {
      if (millis.length == 0) {
        millis = new long[Slots.COUNT];
      }
      millis[slot] = timeMillis;
    }
  }
}
