package dev.weir.aggregator.state;

/**
 * A log record is one of these (1 byte, by its place in the list), the time (8), and a body. {@link
 * Commands} writes the bodies of all but the first two.
 */
public enum RecordKind {
  /** One frame, from a router or a peer. */
  FRAME,
  /** A {@link Parcel} from a peer. */
  HANDOVER,
  START,
  RING,
  /** Marks time as passing while nothing else is logged. */
  TICK,
  CLOSE,
  EVICT,
  DISTRUST,
  BEGIN,
  CAUGHT_UP,
  DELIVERED,
  FREEZE,
  RELEASE,
  THAW,
  DISCARD,
  OPEN_GATE,
  LIMITS,
  RESTORED,
  ROSTER,
  RENEWED,
  GIVE_UP,
  SETTINGS,
  OUTAGE,
  /** The only record whose time takes the state's back. */
  REWIND,
  GATE,
  PASSED_ON;

  public static final int TIME_OFFSET = 1;

  static final RecordKind[] VALUES = values();
}
