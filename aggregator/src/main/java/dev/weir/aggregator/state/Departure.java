package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;

/**
 * Slots that are frozen until one peer says whether it took them.
 *
 * @param id the log position at which they froze, which is above the id of their last flush
 */
public record Departure(long id, SlotSet slots, int owner, String address) {
  static Departure read(ByteReader in) {
    return new Departure(in.getLong(), SlotSet.read(in), in.getInt(), in.getString());
  }

  void write(ByteWriter out) {
    out.putLong(id);
    slots.write(out);
    out.putInt(owner);
    out.putString(address);
  }
}
