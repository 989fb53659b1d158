package dev.weir.aggregator.node;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.LimitReport;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.peer.Duty;
import dev.weir.aggregator.peer.Proposals;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.time.Clock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices when samples could not get here, and logs that as an {@link Outage}. The aggregator's own
 * absence shows as a gap in its log. The routers' shows as missing heartbeats, which tells it from
 * senders that have nothing to say.
 */
final class OutageWatch implements Duty {
  private static final Logger LOG = LoggerFactory.getLogger(OutageWatch.class);
  private static final long IN_DOUBT_MILLIS = MessageKind.HEARTBEAT_MILLIS * 3 / 2;
  private static final long SILENCE_MILLIS = 6 * MessageKind.HEARTBEAT_MILLIS;

  private final StateMachine state;
  private final Engine engine;
  private final Proposals proposals;
  private final Clock clock;
  private final long catchUpMillis;

  private volatile long heardMillis;
  // Routers of the first release send no heartbeat, and their silence means nothing.
  private volatile boolean expectsHeartbeats;

  OutageWatch(
      StateMachine state, Engine engine, Proposals proposals, Clock clock, long catchUpMillis) {
    this.state = state;
    this.engine = engine;
    this.proposals = proposals;
    this.clock = clock;
    this.catchUpMillis = catchUpMillis;
  }

  /** On any thread. */
  void hearRouter(boolean heartbeat) {
    heardMillis = clock.millis();
    if (heartbeat) {
      expectsHeartbeats = true;
    }
  }

  /** Whether closings should wait a moment, since the routers may just have gone. */
  boolean isInDoubt(long nowMillis) {
    return expectsHeartbeats
        && nowMillis - heardMillis > IN_DOUBT_MILLIS
        && !state.settings().outage().isOngoing();
  }

  @Override
  public boolean step(long nowMillis) {
    Outage next = next(state.settings().outage(), nowMillis);
    if (next != null) {
      proposals.propose(Commands.outage(next));
    }
    return next != null;
  }

  private @Nullable Outage next(Outage last, long nowMillis) {
    long absentSinceMillis = state.settings().absentSinceMillis();
    long heard = heardMillis;
    if (absentSinceMillis != 0) {
      expectsHeartbeats = false;
      return ended(last.then(absentSinceMillis, state.nowMillis(), catchUpMillis));
    } else if (nowMillis - state.nowMillis() > StateMachine.TICK_MILLIS + SILENCE_MILLIS) {
      // It may be this process that was frozen. The next record will show.
      return null;
    } else if (last.isOngoing()
        && heard > last.fromMillis()
        && nowMillis - heard < SILENCE_MILLIS) {
      return ended(last.then(nowMillis, nowMillis, catchUpMillis));
    } else if (!last.isOngoing() && expectsHeartbeats && nowMillis - heard > SILENCE_MILLIS) {
      LOG.warn("No router is heard from. Windows that get nothing meanwhile are left unwritten");
      expectsHeartbeats = false;
      return last.then(heard, Outage.ONGOING, catchUpMillis);
    } else if (!last.isOngoing()
        && last.holds(Math.max(nowMillis, state.nowMillis()))
        && isShortOfMemory()) {
      LOG.warn("Memory is short, so windows no longer wait for the senders' backlog");
      return last.releasedAt(Math.max(nowMillis, state.nowMillis()));
    }
    return null;
  }

  private static Outage ended(Outage outage) {
    LOG.info(
        "Samples could not get here for {} s. Windows stay open for {} s more, for the backlog",
        (outage.toMillis() - outage.fromMillis()) / 1000,
        outage.waitMillis() / 1000);
    return outage;
  }

  private boolean isShortOfMemory() {
    LimitReport report = engine.limitReport();
    return report.maxMemoryBytes() > 0 && report.memoryBytes() > report.maxMemoryBytes() / 8 * 7;
  }
}
