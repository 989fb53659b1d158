package dev.weir.aggregator.node;

import dev.weir.aggregator.checkpoint.Checkpointer;
import dev.weir.aggregator.engine.ColdStore;
import dev.weir.aggregator.state.StateMachine;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replays the log after a start, and decides what damage means.
 *
 * <p>Totals must come out no lower than those already flushed, since the store reads a fall as a
 * reset and counts the whole total again. So where a flush depended on something that is lost, all
 * slots are given up and begin anew from zero, with the frames logged since the last flush.
 */
final class LogRecovery {
  private static final Logger LOG = LoggerFactory.getLogger(LogRecovery.class);

  private final LogFollower follower;
  private final StateMachine state;
  private final Checkpointer checkpointer;
  private final ColdStore cold;
  private final long start;
  private final long end;
  private final long lastFlushId;
  private boolean lostSomething;
  private boolean abandoned;
  private boolean begun;

  LogRecovery(
      LogFollower follower,
      StateMachine state,
      Checkpointer checkpointer,
      ColdStore cold,
      long end,
      long lastFlushId) {
    this.follower = follower;
    this.state = state;
    this.checkpointer = checkpointer;
    this.cold = cold;
    this.start = follower.position();
    this.end = end;
    this.lastFlushId = lastFlushId;
  }

  /** Whether rows or samples are gone, so that an unknown series may be an old one. */
  boolean lostSomething() {
    return lostSomething;
  }

  /** A time after which nothing was counted that the store has; 0 if the log does not tell. */
  long stoppedMillis() {
    return lastFlushId == 0 ? 0 : follower.millisSince(lastFlushId);
  }

  /** Returns true once the state is recovered. After a failure it can be called again. */
  boolean step(long nowMillis) throws IOException {
    if (!begun && checkpointer.hasNone() && cold.size() > 0) {
      // Replay would take the points that made those rows for retries.
      abandon("no checkpoint is left to go with the series store");
    }
    begun = true;
    if (cold.lostRows()) {
      lostSomething = true;
      if (lastFlushId > start) {
        abandon("the series store lost rows that the last flushes may have used");
      }
    }
    if (follower.position() < end) {
      follower.advance(end);
      judgeGap(follower.takeGap());
      return false;
    }
    state.finish();
    // A first start takes one too, so that from then on having none is a sign of damage.
    if (lostSomething || checkpointer.hasNone()) {
      checkpointer.replaceAll(end, nowMillis);
    }
    follower.restartAt(end, false);
    return true;
  }

  private void judgeGap(long at) {
    if (at >= 0) {
      lostSomething = true;
      if (follower.lostCommand()) {
        abandon("one of the aggregator's own records was set aside");
      } else if (at < lastFlushId || checkpointer.hasNone()) {
        abandon("part of the log is lost, and no checkpoint covers it");
      }
    }
  }

  private void abandon(String reason) {
    if (!abandoned) {
      LOG.error(
          "The totals cannot be recovered: {}. Rollups restart from zero, cumulative series take a"
              + " new baseline, and the samples of the windows that were open are lost",
          reason);
      abandoned = true;
      lostSomething = true;
      state.abandon();
      follower.restartAt(Math.max(start, lastFlushId), true);
    }
  }
}
