package dev.weir.aggregator.engine.limit;

/** What a live output counts as. The order is part of the saved state. */
public enum Standing {
  /** Nothing: it has ended, or is a further bucket of a histogram that counts already. */
  FREE,
  /** One of its metric's series. */
  OWN,
  /** An overflow series. */
  OVERFLOW
}
