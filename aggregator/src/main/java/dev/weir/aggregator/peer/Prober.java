package dev.weir.aggregator.peer;

import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Transport;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Asks peers for their state on behalf of one duty, at a bounded rate. */
final class Prober {
  private static final long EVERY_MILLIS = 200;

  /** How one probe ended. The answer is null if the peer gave none. */
  record Result(@Nullable PeerState answer) {}

  private final StateMachine state;
  private final Transport transport;
  private final Map<String, Call> calls = new HashMap<>();
  private final Map<String, Result> results = new HashMap<>();

  Prober(StateMachine state, Transport transport) {
    this.state = state;
    this.transport = transport;
  }

  /** Forgets everything, so that what comes from here on is an answer to a later question. */
  void reset() {
    calls.clear();
    results.clear();
  }

  /** Keeps asking one peer. Returns each result once, and null while there is no new one. */
  @Nullable Result poll(String address, long flushId, long nowMillis) {
    Result result = peek(address, flushId, nowMillis);
    if (result != null) {
      forget(address);
    }
    return result;
  }

  void forget(String address) {
    results.remove(address);
    calls.remove(address);
  }

  /**
   * Asks all these peers. Returns null until each has answered or failed; the next call then starts
   * another round.
   */
  @Nullable Map<String, Result> round(Collection<String> addresses, long nowMillis) {
    Map<String, Result> round = new TreeMap<>();
    for (String address : addresses) {
      Result result = peek(address, 0, nowMillis);
      if (result != null) {
        round.put(address, result);
      }
    }
    if (round.size() < addresses.size()) {
      return null;
    }
    reset();
    return round;
  }

  private @Nullable Result peek(String address, long flushId, long nowMillis) {
    Call call = calls.get(address);
    if (call == null) {
      ByteWriter message = new ByteWriter();
      MessageKind.PROBE.begin(message);
      new Question(state.id(), state.ownership().index(), flushId).write(message);
      calls.put(address, Call.start(transport, address, message, nowMillis));
      return null;
    }
    return call.doneAndOlderThan(EVERY_MILLIS, nowMillis)
        ? results.computeIfAbsent(address, unused -> resultOf(address, call))
        : null;
  }

  /** A name can lead to another member for a while, whose slots say nothing of the one meant. */
  private Result resultOf(String address, Call call) {
    PeerState answer = decode(call.answer());
    List<String> ring = state.ownership().ring();
    boolean fromAnother =
        answer != null
            && answer.index() < ring.size()
            && !ring.get(answer.index()).equals(address)
            && ring.contains(address);
    return new Result(fromAnother ? null : answer);
  }

  private static @Nullable PeerState decode(byte @Nullable [] bytes) {
    try {
      return bytes == null ? null : PeerState.read(new ByteReader(bytes));
    } catch (MalformedException notAnAnswer) {
      return null;
    }
  }
}
