package dev.weir.aggregator.node;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.lease.internal.Leases;
import dev.weir.aggregator.peer.Duty;
import dev.weir.aggregator.peer.Proposals;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.StateMachine;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the passing of time into the log: window closings, and ticks where nothing else is. */
final class TickScheduler implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(TickScheduler.class);
  // Passed samples and overflow are due at once, and should still leave in batches.
  private static final long BETWEEN_CLOSINGS_MILLIS = 100;

  private final StateMachine state;
  private final Engine engine;
  private final Proposals proposals;
  private final OutageWatch outages;
  private final Leases leases;
  private long closedMillis;
  private long relayedMillis;

  TickScheduler(
      StateMachine state, Engine engine, Proposals proposals, OutageWatch outages, Leases leases) {
    this.leases = leases;
    this.outages = outages;
    this.state = state;
    this.engine = engine;
    this.proposals = proposals;
  }

  @Override
  public boolean step(long nowMillis) {
    // A tick goes first: after a stall it starts the catching up that closings wait for.
    if (nowMillis - state.nowMillis() >= StateMachine.TICK_MILLIS) {
      proposals.propose(Commands.tick());
      return true;
    }
    // By itself a clock cannot tell whether it was wrong before the step or is now. Senders can.
    if (state.nowMillis() - nowMillis > Engine.CLOCK_STEP_MILLIS && engine.isAheadOfSenders()) {
      LOG.warn(
          "The clock was {} s ahead, and windows now follow it back. A store that took samples from that time refuses their series until then",
          (state.nowMillis() - nowMillis) / 1000);
      proposals.propose(Commands.rewind());
      return true;
    }
    if (!state.catchingUp() && state.awaitsClosing() && leases.mayClose(engine.nextCloseMillis())) {
      proposals.propose(Commands.closeWindows());
      return true;
    }
    if (!state.catchingUp()
        && !outages.isInDoubt(nowMillis)
        && engine.nextCloseMillis() <= Math.max(nowMillis, state.nowMillis())
        && Math.abs(nowMillis - closedMillis) >= BETWEEN_CLOSINGS_MILLIS
        && leases.mayClose(engine.nextCloseMillis())) {
      closedMillis = nowMillis;
      proposals.propose(Commands.closeWindows());
      return true;
    }
    if (state.hasOverflow() && Math.abs(nowMillis - relayedMillis) >= BETWEEN_CLOSINGS_MILLIS) {
      relayedMillis = nowMillis;
      proposals.propose(Commands.tick());
      return true;
    }
    return false;
  }
}
