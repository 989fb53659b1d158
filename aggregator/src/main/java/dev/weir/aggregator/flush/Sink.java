package dev.weir.aggregator.flush;

import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Where closed windows go. One thread calls all of these. */
public interface Sink {
  /**
   * Starts a flush. Ids rise, in steps of any size. Recovery repeats flushes under their old ids,
   * and a destination that has committed that id or a later one discards them.
   */
  Flush begin(long flushId);

  /** The highest id that any destination has committed, in this run or before; 0 if none. */
  long lastFlushId();

  /**
   * The lanes that have yet to deliver a flush with this id or a lower one. A lane is one tenant at
   * one destination, and has the same name on every aggregator.
   */
  Set<String> undelivered(long flushId);

  /**
   * Until the next call, each named lane sends no flush from the given id on. That keeps a slot's
   * samples in order while its former owner still has some queued. Nothing at all is sent before
   * the first call.
   */
  void holdBack(Map<String, Long> firstFlushIdByLane);

  /** No request starts while this is false. It is asked on any thread, just before each. */
  default void fence(BooleanSupplier mayWrite) {}

  /** What is left of the flushes up to this one is dropped, and counted, rather than sent. */
  default void discardThrough(long flushId) {}
}
