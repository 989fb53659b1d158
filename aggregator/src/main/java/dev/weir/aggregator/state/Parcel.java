package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.SlotSet;
import java.util.List;

/**
 * The head of a handover. The remembered requests follow it, and then the engine's state.
 *
 * @param undelivered the lanes on which the sender still has samples of these slots queued
 */
public record Parcel(
    long senderId, long departure, String senderAddress, SlotSet slots, List<String> undelivered) {

  public static Parcel read(ByteReader in) {
    return new Parcel(
        in.getLong(), in.getLong(), in.getString(), SlotSet.read(in), Codec.readStrings(in));
  }

  void write(ByteWriter out) {
    out.putLong(senderId);
    out.putLong(departure);
    out.putString(senderAddress);
    slots.write(out);
    Codec.writeStrings(undelivered, out);
  }
}
