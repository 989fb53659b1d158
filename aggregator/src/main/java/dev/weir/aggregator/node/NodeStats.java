package dev.weir.aggregator.node;

/**
 * An aggregator's state as of its applier's last step.
 *
 * @param missingSlots slots that the ring gives it, whose state has not arrived
 * @param leavingSlots slots that it holds and the ring gives to others
 * @param lagBytes how far the arithmetic is behind the log
 * @param hintBytes the spool: frames for other owners or for missing slots
 * @param duplicateShares resent shares that were recognised, since the process started
 * @param gates handovers whose earlier samples have to reach the store first
 * @param diskFailing whether the last attempt to write failed
 */
public record NodeStats(
    int ringSize,
    int activeSlots,
    int missingSlots,
    int leavingSlots,
    boolean catchingUp,
    long logBytes,
    long lagBytes,
    long hintBytes,
    long rememberedRequests,
    long duplicateShares,
    long checkpoints,
    int gates,
    boolean diskFailing) {

  /** Until the log has been replayed. */
  static NodeStats starting(boolean diskFailing) {
    return new NodeStats(0, 0, 0, 0, true, 0, 0, 0, 0, 0, 0, 0, diskFailing);
  }
}
