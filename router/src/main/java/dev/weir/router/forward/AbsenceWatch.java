package dev.weir.router.forward;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.internal.Placement;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Asks the aggregators who has been taken over, so that the router can cut requests for the takers.
 * Otherwise one stand-in would get the absent member's frames, and pass each on whole to every
 * taker. A wrong answer costs only such a detour, since any aggregator logs any frame.
 */
final class AbsenceWatch {
  private static final long EVERY_MILLIS = 500;
  private static final long TIMEOUT_MILLIS = 2_000;

  private final Transport transport;
  private final ByteWriter question = new ByteWriter();
  private final Set<String> asked = ConcurrentHashMap.newKeySet();
  // The newest answer of each aggregator whose last call succeeded.
  private final Map<String, Placement> answers = new ConcurrentHashMap<>();
  // Those known to read frames that name absent members. The first release does not.
  private final Set<String> understanding = ConcurrentHashMap.newKeySet();
  private long askedMillis;
  private long hintedFrames;

  AbsenceWatch(Transport transport) {
    this.transport = transport;
    MessageKind.ABSENT.begin(question);
  }

  /** Returns who is absent from this ring. It asks only while frames are going to stand-ins. */
  Set<Integer> step(Ring ring, long hintedSoFar, long nowMillis) {
    Set<Integer> known = ring.placement().absent();
    if (Math.abs(nowMillis - askedMillis) < EVERY_MILLIS) {
      return known;
    }
    Set<Integer> absent = agreed(ring);
    askedMillis = nowMillis;
    if (hintedSoFar != hintedFrames || !known.isEmpty() || !absent.isEmpty()) {
      hintedFrames = hintedSoFar;
      ring.addresses().forEach(this::ask);
    } else {
      answers.clear();
    }
    return absent;
  }

  /** Those that all who answer count as absent. */
  private Set<Integer> agreed(Ring ring) {
    List<String> addresses = ring.addresses();
    answers.keySet().retainAll(Set.copyOf(addresses));
    List<Placement> views =
        answers.values().stream().filter(view -> view.ringSize() == ring.size()).toList();
    if (views.isEmpty()) {
      return ring.placement().absent();
    }
    Set<Integer> absent = new HashSet<>(views.get(0).absent());
    views.forEach(view -> absent.retainAll(view.absent()));
    for (int index = 0; index < addresses.size(); index++) {
      if (!absent.contains(index) && !understanding.contains(addresses.get(index))) {
        absent.retainAll(ring.placement().absent());
        break;
      }
    }
    return absent;
  }

  private void ask(String address) {
    if (asked.add(address)) {
      transport.call(address, question.array(), question.size(), TIMEOUT_MILLIS, new Call(address));
    }
  }

  private final class Call implements Reply {
    private final String address;

    Call(String address) {
      this.address = address;
    }

    @Override
    public void succeeded(byte[] answer) {
      try {
        answers.put(address, Placement.read(new ByteReader(answer)));
        understanding.add(address);
        asked.remove(address);
      } catch (MalformedException e) {
        failed("unreadable");
      }
    }

    @Override
    public void failed(String reason) {
      answers.remove(address);
      asked.remove(address);
    }
  }
}
