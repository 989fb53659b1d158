package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Ownership;
import dev.weir.aggregator.state.Spool;
import dev.weir.aggregator.state.SpoolIndex;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Transport;
import dev.weir.common.frame.Frame;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Delivers the spool's frames to their owners, oldest first. An owner takes them only if its ring
 * is the same as this one, so no frame goes back and forth.
 */
final class HintSender implements Duty {
  private static final int MESSAGE_BYTES = 8 << 20;
  private static final int MAX_IN_FLIGHT = 8;
  private static final long RETRY_MILLIS = 250;

  private record Delivery(Call call, int ringSize, List<Long> positions) {}

  private final Ownership ownership;
  private final Spool spool;
  private final Transport transport;
  private final Proposals proposals;
  private final Map<Integer, Delivery> deliveries = new HashMap<>();
  private List<String> ring = List.of();

  HintSender(Ownership ownership, Spool spool, Transport transport, Proposals proposals) {
    this.ownership = ownership;
    this.spool = spool;
    this.transport = transport;
    this.proposals = proposals;
  }

  @Override
  public boolean step(long nowMillis) throws IOException {
    if (!ring.equals(ownership.ring())) {
      // The entries were dealt out anew, so a receipt no longer says which are done.
      ring = ownership.ring();
      deliveries.clear();
    }
    boolean proposed = false;
    for (int owner : spool.index().owners()) {
      if (owner == ownership.index()) {
        continue;
      }
      Delivery last = deliveries.get(owner);
      if (last != null && last.call().logged()) {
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

  private boolean hasRoom() {
    return deliveries.values().stream()
            .filter(delivery -> !delivery.call().done() && !delivery.positions().isEmpty())
            .count()
        < MAX_IN_FLIGHT;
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
        frame.writeFor(entry.slots(), message);
      }
      positions.add(entry.position());
    }
    return new Delivery(
        Call.start(transport, ring.get(owner), message, nowMillis), ring.size(), positions);
  }
}
