package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Departure;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.ring.SlotSet;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Freezes slots that the ring gives to another aggregator, once that one agrees. Until then they
 * are counted and written here, so rings that differ for a while leave no gap.
 */
final class HandoverPlanner implements Duty {
  // Both bound the memory that parcels take, on either side.
  private static final int MAX_DEPARTURES = 4;
  // Each parcel costs a pass over all the state. As a part of the heap, their number is bounded.
  private static final long ROWS_PER_PARCEL = Heap.part(24, 256 << 20) / Peering.ROW_BYTES;

  private final StateMachine state;
  private final Prober prober;
  private final Proposals proposals;
  private final LongSupplier rows;
  private int halvings;

  HandoverPlanner(StateMachine state, Prober prober, Proposals proposals, LongSupplier rows) {
    this.state = state;
    this.prober = prober;
    this.proposals = proposals;
    this.rows = rows;
  }

  @Override
  public boolean step(long nowMillis) {
    Ownership ownership = state.ownership();
    SlotSet unwanted = ownership.active().minus(ownership.wanted());
    List<Departure> departures = ownership.departures();
    if (unwanted.isEmpty() && departures.isEmpty()) {
      halvings = 0;
    }
    if (unwanted.isEmpty()
        || state.catchingUp()
        || state.awaitsClosing()
        || departures.size() >= MAX_DEPARTURES) {
      prober.reset();
      return false;
    }
    List<String> ring = ownership.ring();
    for (int owner = 0; owner < ring.size(); owner++) {
      SlotSet slots = unwanted.and(ownership.placement().slotsOf(owner));
      if (slots.isEmpty() || isReceiving(owner, departures)) {
        continue;
      }
      Prober.Result result = prober.poll(ring.get(owner), 0, nowMillis);
      PeerState answer = result == null ? null : result.answer();
      if (answer != null
          && answer.ringSize() == ring.size()
          && answer.index() == owner
          && answer.lease().mayWrite()
          && slots.intersects(answer.wanted())) {
        SlotSet parcel = firstParcel(slots.and(answer.wanted()));
        proposals.propose(Commands.freeze(parcel, owner, ring.get(owner)));
        return true;
      }
    }
    return false;
  }

  /** Slots differ in size, and a peer may have a smaller heap. */
  void parcelWasTooLarge() {
    halvings = Math.min(halvings + 1, Character.SIZE);
  }

  // A peer keeps one verdict for each sender.
  private static boolean isReceiving(int owner, List<Departure> departures) {
    return departures.stream().anyMatch(departure -> departure.owner() == owner);
  }

  private SlotSet firstParcel(SlotSet slots) {
    long fit = ROWS_PER_PARCEL * state.ownership().held().size() / Math.max(1, rows.getAsLong());
    fit = Math.min(fit, slots.size()) >> halvings;
    if (fit >= slots.size()) {
      return slots;
    }
    int beyond = slots.stream().skip(Math.max(1, fit)).findFirst().orElse(Integer.MAX_VALUE);
    return SlotSet.where(slot -> slot < beyond && slots.contains(slot));
  }
}
