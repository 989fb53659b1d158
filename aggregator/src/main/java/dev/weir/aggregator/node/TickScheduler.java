package dev.weir.aggregator.node;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.peer.Duty;
import dev.weir.aggregator.peer.Proposals;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.StateMachine;

/** Puts the passing of time into the log: window closings, and ticks where nothing else is. */
final class TickScheduler implements Duty {
  // Passed samples and overflow are due at once, and should still leave in batches.
  private static final long BETWEEN_CLOSINGS_MILLIS = 100;

  private final StateMachine state;
  private final Engine engine;
  private final Proposals proposals;
  private long closedMillis;
  private long relayedMillis;

  TickScheduler(StateMachine state, Engine engine, Proposals proposals) {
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
    if (!state.catchingUp()
        && engine.nextCloseMillis() <= Math.max(nowMillis, state.nowMillis())
        && Math.abs(nowMillis - closedMillis) >= BETWEEN_CLOSINGS_MILLIS) {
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
