package dev.weir.aggregator.engine.history;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;

/** How far back each slot's state can be trusted. It moves with the slot. */
public final class SlotHistory {
  /** Since when the slot has seen every sample. */
  public final SlotTimes began = new SlotTimes();

  /** These belong to no slot, and go along with any. */
  public final Refusals refused = new Refusals();

  /** The newest timestamp written by an output that has since been forgotten. */
  public final SlotTimes written = new SlotTimes();

  private final Takeovers takeovers = new Takeovers();

  /** See {@code Engine.fence}. The former owner stamped nothing after {@code floorMillis}. */
  public void takeOver(SlotSet slots, long fenceMillis, long floorMillis, long takenMillis) {
    takeovers.set(slots, fenceMillis, takenMillis);
    written.set(slots, floorMillis);
  }

  /** See {@code Engine.fenceLostState}. */
  public void raiseFence(SlotSet slots, long timeMillis) {
    slots.stream().forEach(slot -> takeovers.fenced.raise(slot, timeMillis));
  }

  /** A former owner may have counted points later than any that was sent before this; or 0. */
  public long fenceMillis(int slot) {
    return takeovers.fenced.get(slot);
  }

  /** Whether a sample that was sent then had to wait for its slot to be taken over. */
  public boolean awaitedTakeover(int slot, long sentMillis) {
    return sentMillis < takeovers.taken.get(slot);
  }

  public boolean anyTakenOver(SlotSet slots) {
    return !takeovers.fenced.isBlank() && slots.stream().anyMatch(slot -> fenceMillis(slot) != 0);
  }

  /** This part is left out where no slot was taken over. */
  public void saveTakeovers(SlotSet slots, ByteWriter out) {
    slots.write(out);
    takeovers.save(members(slots), out);
  }

  public void loadTakeovers(ByteReader in) {
    takeovers.load(members(SlotSet.read(in)), in);
  }

  public void begin(SlotSet slots, long beganMillis) {
    takeovers.set(slots, 0, 0);
    began.set(slots, beganMillis);
  }

  public void distrust(long nowMillis) {
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      began.raise(slot, nowMillis);
    }
  }

  /** Follows a clock that has been put back. */
  public void rewind(long nowMillis) {
    began.lowerAll(nowMillis);
    written.lowerAll(nowMillis);
    takeovers.fenced.lowerAll(nowMillis);
  }

  public void save(SlotSet slots, ByteWriter out) {
    slots.write(out);
    int[] members = members(slots);
    began.save(members, out);
    refused.save(out);
    written.save(members, out);
  }

  public void load(ByteReader in) {
    SlotSet slots = SlotSet.read(in);
    takeovers.set(slots, 0, 0);
    int[] members = members(slots);
    began.load(members, in);
    refused.load(in);
    written.load(members, in);
  }

  private static int[] members(SlotSet slots) {
    int[] members = new int[slots.size()];
    for (int slot = 0, found = 0; found < members.length; slot++) {
      if (slots.contains(slot)) {
        members[found++] = slot;
      }
    }
    return members;
  }
}
