package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.lease.internal.Roster;
import dev.weir.aggregator.state.internal.EngineSettings;
import dev.weir.common.drop.DropReason;
import dev.weir.common.ring.SlotSet;
import java.util.Set;

/**
 * Gives up slots whose totals could be lower than what the store has seen, because a counter that
 * falls reads as a spike. What else goes with them depends on the cause.
 */
final class StateLoss {
  private final Engine engine;
  private final Spool spool;
  private final Ownership ownership;
  private final LeaseState lease;
  private final EngineSettings settings;
  private final Runnable placementChanged;
  // Slots that were given up, whose unwritten increments have yet to leave through the outbox.
  private SlotSet salvaging = SlotSet.NONE;

  StateLoss(
      Engine engine,
      Spool spool,
      Ownership ownership,
      LeaseState lease,
      EngineSettings settings,
      Runnable placementChanged) {
    this.engine = engine;
    this.spool = spool;
    this.ownership = ownership;
    this.lease = lease;
    this.settings = settings;
    this.placementChanged = placementChanged;
  }

  /** Files that a flush depended on are damaged. Hints for others are kept. */
  void damaged() {
    engine.drain();
    engine.drop(SlotSet.ALL);
    spool.index().take(ownership.index());
    ownership.abandon();
    forgetLeases();
  }

  /** All that an older copy held has since been written or delivered, and must not be again. */
  void restored(long spoolEnd, long nowMillis) {
    engine.drop(SlotSet.ALL);
    engine.outbox().clear();
    engine.distrustHistory(nowMillis);
    engine.writeOnlyAfter(nowMillis);
    spool.index().forgetBefore(spoolEnd);
    // The age of the copy is not how long senders were refused.
    settings.outage(Outage.NONE);
    forgetLeases();
    ownership.abandon();
    ownership.updateMissing(nowMillis);
  }

  /** A peer began these slots anew while this aggregator was away. */
  void overtaken(SlotSet slots, long nowMillis) {
    SlotSet active = slots.and(ownership.active());
    ownership.deactivate(active, nowMillis);
    lease.discard(nowMillis);
    engine.drop(active);
  }

  /** The lease is over. {@link #salvage} is then due. */
  void takenOver(long position, long nowMillis) {
    salvaging = ownership.active();
    // The receiver of a departure may have counted its open windows already.
    for (Departure departure : ownership.departures()) {
      spool.countLost(DropReason.TAKEN_OVER, "the open windows of " + departure.slots());
      engine.drop(departure.slots());
    }
    ownership.abandon();
    ownership.updateMissing(nowMillis);
    lease.giveUp(position);
    // The takers had the samples meanwhile, so no window need wait for a backlog.
    settings.outage(Outage.NONE);
  }

  boolean isSalvaging() {
    return !salvaging.isEmpty();
  }

  /** Moves as many unwritten increments to the outbox as fit there. */
  void salvage(long nowMillis) {
    if (engine.salvage(salvaging, nowMillis)) {
      engine.drop(salvaging);
      salvaging = SlotSet.NONE;
    }
  }

  /** Revocations may be among what was lost, so it vouches for nobody, as a new disk would. */
  private void forgetLeases() {
    if (!lease.isBlank()) {
      lease.roster(Roster.EMPTY);
      ownership.place(Set.of());
      placementChanged.run();
    }
  }
}
