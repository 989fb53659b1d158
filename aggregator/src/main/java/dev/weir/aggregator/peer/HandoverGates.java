package dev.weir.aggregator.peer;

import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Gate;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.cluster.Transport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Keeps each series in order across a handover, by holding the sink back behind every gate. */
final class HandoverGates implements Duty {
  private final StateMachine state;
  private final Sink sink;
  private final Transport transport;
  private final Proposals proposals;
  private final SilentPeers silent;
  private final long timeoutMillis;
  private final Map<Long, Wait> waits = new HashMap<>();
  private @Nullable Map<String, Long> published;

  HandoverGates(
      StateMachine state,
      Sink sink,
      Transport transport,
      Proposals proposals,
      SilentPeers silent,
      long timeoutMillis) {
    this.state = state;
    this.sink = sink;
    this.transport = transport;
    this.proposals = proposals;
    this.silent = silent;
    this.timeoutMillis = timeoutMillis;
  }

  @Override
  public boolean step(long nowMillis) {
    boolean proposed = false;
    if (state.arrivals().gates().isEmpty()) {
      waits.clear();
    }
    for (Gate gate : state.arrivals().gates()) {
      Wait wait = waits.computeIfAbsent(gate.firstFlushId(), unused -> new Wait(gate, nowMillis));
      Prober.Result result = wait.prober.poll(gate.address(), gate.peerFlushId(), nowMillis);
      PeerState answer = result == null ? null : result.answer();
      if (answer != null) {
        wait.lanes = answer.undelivered();
        wait.heardMillis = nowMillis;
      }
      if (wait.lanes.isEmpty()
          || silent.hasStopped(gate.address(), wait.mark)
          || (result != null && nowMillis - wait.heardMillis >= timeoutMillis)) {
        waits.remove(gate.firstFlushId());
        proposals.propose(Commands.openGate(gate.firstFlushId()));
        proposed = true;
      }
    }
    publish();
    return proposed;
  }

  /** Tells the sink what has to wait. */
  void publish() {
    sink.discardThrough(state.discardedFlushId());
    Map<String, Long> held = new HashMap<>();
    for (Gate gate : state.arrivals().gates()) {
      lanesOf(gate).forEach(lane -> held.merge(lane, gate.firstFlushId(), Math::min));
    }
    if (!held.equals(published)) {
      published = held;
      sink.holdBack(Map.copyOf(held));
    }
  }

  /** The lanes on which samples up to this flush are still queued, here or at an earlier owner. */
  List<String> undelivered(long flushId) {
    Set<String> lanes = new TreeSet<>(sink.undelivered(flushId));
    for (Gate gate : state.arrivals().gates()) {
      if (gate.firstFlushId() <= flushId) {
        lanes.addAll(lanesOf(gate));
      }
    }
    return List.copyOf(lanes);
  }

  private List<String> lanesOf(Gate gate) {
    Wait wait = waits.get(gate.firstFlushId());
    return wait == null ? gate.lanes() : wait.lanes;
  }

  private final class Wait {
    final Prober prober = new Prober(state, transport);
    final long mark = silent.mark();
    List<String> lanes;
    long heardMillis;

    Wait(Gate gate, long nowMillis) {
      this.lanes = gate.lanes();
      this.heardMillis = nowMillis;
    }
  }
}
