package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.Engine;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.internal.UnreadableException;
import dev.weir.common.ring.SlotSet;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes in the slots of a logged {@link Parcel}, or refuses them, and records that verdict. */
final class HandoverReceiver {
  private static final Logger LOG = LoggerFactory.getLogger(HandoverReceiver.class);

  private final Engine engine;
  private final Ownership ownership;
  private final Arrivals arrivals;
  private final RequestMemory requests;

  HandoverReceiver(Engine engine, Ownership ownership, Arrivals arrivals, RequestMemory requests) {
    this.engine = engine;
    this.ownership = ownership;
    this.arrivals = arrivals;
    this.requests = requests;
  }

  /** The rest of the record is the state. {@code activate} is given the slots if they are taken. */
  void receive(ByteReader record, long position, Consumer<SlotSet> activate) throws IOException {
    Parcel parcel = Parcel.read(record);
    if (parcel.departure() <= arrivals.verdictFor(parcel.senderId()).departure()) {
      return;
    }
    SlotSet slots = parcel.slots();
    boolean taken;
    if (slots.intersects(ownership.active())) {
      LOG.warn("Discarding a handover from {}: its slots had begun anew", parcel.senderAddress());
      taken = true;
    } else {
      taken = ownership.missing().containsAll(slots) && adopt(parcel, record, position, activate);
    }
    arrivals.decide(parcel.senderId(), new Verdict(parcel.departure(), taken));
  }

  private boolean adopt(Parcel parcel, ByteReader record, long position, Consumer<SlotSet> activate)
      throws IOException {
    try {
      requests.merge(record);
      engine.load(new ByteArrayInputStream(record.array(), record.position(), record.remaining()));
    } catch (UnreadableException | RuntimeException e) {
      // Thrown on, it would stop this aggregator at the same record after every restart.
      LOG.error("Refusing an unreadable handover from {}", parcel.senderAddress(), e);
      engine.drop(parcel.slots());
      return false;
    } catch (IOException e) {
      engine.drop(parcel.slots());
      throw e;
    }
    activate.accept(parcel.slots());
    if (!parcel.undelivered().isEmpty()) {
      arrivals.addGate(
          new Gate(position, parcel.senderAddress(), parcel.departure(), parcel.undelivered()));
    }
    return true;
  }
}
