package dev.weir.aggregator.lease.internal;

/**
 * The durations that follow from one member's {@code takeover_after}.
 *
 * <p>Safety rests on {@link #valid} + {@link #evidence} + {@link #offer} being at most {@link
 * #certain}, and that being less than {@link #silence}. All are in milliseconds.
 */
public record Timing(long after) {
  /** The longest that {@link #fresh} can be. */
  public static final long MAX_FRESH_MILLIS = 3_000;

  /** From one renewal to the next. */
  long renewal() {
    return Math.min(MAX_FRESH_MILLIS / 3, after / 30);
  }

  /** For so long after a renewal its holder folds samples and closes windows. */
  public long fresh() {
    return Math.max(1_000, 3 * renewal());
  }

  /** For so long after a renewal its holder sends to the store, and deals in slots. */
  long valid() {
    return after / 2;
  }

  /** The oldest that a report of someone's absence may be, counted from the question. */
  long evidence() {
    return after / 4;
  }

  /** How long an offer of a new lease stands, which is also the most that a call may take. */
  long offer() {
    return after / 8;
  }

  /** After so long without a renewal, nothing that relied on the last one can still happen. */
  long certain() {
    return valid() + evidence() + offer();
  }

  /** A member may have died just before its next renewal, and still gets all of its time. */
  long silence() {
    return after + renewal();
  }
}
