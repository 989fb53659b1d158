package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.Spool;
import dev.weir.aggregator.state.SpoolIndex;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Transport;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Frame;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.internal.Placement;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Delivers the spool's frames to their owners, oldest first. An owner takes them only if its ring
 * is the same as this one, so no frame goes back and forth.
 */
final class HintSender implements Duty {
  private static final int MESSAGE_BYTES = Heap.part(64, 8 << 20);
  private static final long MAX_IN_FLIGHT_BYTES = Heap.part(16, 64 << 20);
  private static final long RETRY_MILLIS = 250;

  private record Delivery(Call call, int ringSize, List<Long> positions, int bytes) {}

  /** A delivery by an earlier placement, under which its owner had these slots. */
  private record Outdated(Delivery delivery, SlotSet slots) {}

  private final StateMachine state;
  private final Ownership ownership;
  private final Spool spool;
  private final Transport transport;
  private final Proposals proposals;
  private final Map<Integer, Delivery> deliveries = new HashMap<>();
  private final Deque<Outdated> outdated = new ArrayDeque<>();
  private List<String> ring = List.of();
  private Placement placement = Placement.whole(0);

  HintSender(StateMachine state, Transport transport, Proposals proposals) {
    this.state = state;
    this.ownership = state.ownership();
    this.spool = state.spool();
    this.transport = transport;
    this.proposals = proposals;
  }

  @Override
  public boolean step(long nowMillis) throws IOException {
    if (!ring.equals(ownership.ring()) || !placement.equals(ownership.placement())) {
      deliveries.forEach(
          (owner, delivery) -> {
            if (!delivery.positions().isEmpty()) {
              outdated.add(new Outdated(delivery, placement.slotsOf(owner)));
            }
          });
      ring = ownership.ring();
      placement = ownership.placement();
      deliveries.clear();
    }
    if (!outdated.isEmpty()) {
      return settleOutdated();
    }
    boolean proposed = false;
    for (int owner : spool.index().owners()) {
      if (owner == ownership.index()) {
        continue;
      }
      Delivery last = deliveries.get(owner);
      // Only a single frame can be too large, and it would hold up all that follow for ever.
      boolean tooLarge = last != null && last.call().tooLarge();
      if (tooLarge) {
        spool.countLost(
            DropReason.TOO_LARGE, "a hint is too large for the memory of " + ring.get(owner));
      }
      if (last != null && (tooLarge || last.call().logged())) {
        deliveries.remove(owner);
        if (!last.positions().isEmpty()) {
          proposals.propose(Commands.delivered(last.ringSize(), owner, last.positions()));
          proposed = true;
        }
      } else if (last == null ? hasRoom() : last.call().doneAndOlderThan(RETRY_MILLIS, nowMillis)) {
        // An owner that failed gets empty messages, which cost nothing to build, until it takes
        // one.
        deliveries.put(owner, send(owner, last == null ? MESSAGE_BYTES : 0, nowMillis));
      }
    }
    return proposed;
  }

  /**
   * Comes before the entries go to their new owners. Those would count them again if the former
   * were lost before it had handed over.
   */
  private boolean settleOutdated() {
    outdated.removeIf(each -> each.delivery().call().done() && !each.delivery().call().logged());
    Outdated first = outdated.peek();
    if (first == null || !first.delivery().call().logged()) {
      return false;
    }
    outdated.remove();
    proposals.propose(Commands.passedOn(first.slots(), first.delivery().positions()));
    return true;
  }

  private boolean hasRoom() {
    return deliveries.values().stream()
            .filter(delivery -> !delivery.call().done() && !delivery.positions().isEmpty())
            .mapToLong(Delivery::bytes)
            .sum()
        < MAX_IN_FLIGHT_BYTES;
  }

  private Delivery send(int owner, int bytes, long nowMillis) throws IOException {
    ByteWriter message = new ByteWriter();
    MessageKind.HINTS.begin(message);
    message.putInt(ring.size());
    message.putInt(owner);
    List<Long> positions = new ArrayList<>();
    for (SpoolIndex.Entry entry : spool.index().entriesFor(owner)) {
      if (message.size() >= bytes) {
        break;
      }
      Frame frame = spool.frameOf(entry);
      if (frame != null) {
        if (!positions.isEmpty() && message.size() + frame.end() - frame.start() > bytes) {
          break;
        }
        state.packHint(frame, entry.slots(), message);
      }
      positions.add(entry.position());
    }
    return new Delivery(
        Call.start(transport, ring.get(owner), message, nowMillis),
        ring.size(),
        positions,
        message.size());
  }
}
