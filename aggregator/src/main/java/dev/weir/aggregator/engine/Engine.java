package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.engine.limit.Outbox;
import dev.weir.aggregator.flush.Flush;
import dev.weir.common.limits.Pools;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;

/**
 * The arithmetic. One thread drives it from the log, and the same calls always lead to the same
 * state, so recovery is a checkpoint and a replay. Every {@code nowMillis} is a log record's time,
 * which never falls.
 */
public interface Engine extends AutoCloseable {
  /**
   * The version of the rules by which samples are counted. A log is replayed by the rules that it
   * was first applied by, or a total could come out lower than the store has it. Version 1 knows
   * nothing of dips, wrong clocks and a family's traits, and charges more memory for an output.
   */
  int ARITHMETIC = 2;

  /** A clock that is put back by less is waited for, since stores take samples that far ahead. */
  long CLOCK_STEP_MILLIS = 10 * 60_000;

  /** What the engine was made with; empty if it has no such settings. */
  default Optional<EngineOptions> givenOptions() {
    return Optional.empty();
  }

  /** From here on, counts by these settings, but for the shards. Saved state leaves them out. */
  default void configure(EngineOptions options, int arithmetic) {}

  /** From here on, keeps windows open as this outage asks. Saved state leaves it out. */
  default void outage(Outage outage) {}

  /** Whether recent samples are mostly stamped long before the time that they were folded at. */
  default boolean isAheadOfSenders() {
    return false;
  }

  /** The clock was ahead, and has been put back to this time. The only call whose time may fall. */
  default void rewind(long nowMillis) {}

  /** These slots, which hold nothing, start afresh as of {@code beganMillis}. */
  void begin(SlotSet slots, long beganMillis);

  /**
   * Folds those samples of the share at {@code offset} that lie in {@code slots}, and hears all its
   * senders. The work may be put off until {@link #drain}, until when the bytes stay unchanged. A
   * malformed share is counted as dropped, not thrown.
   */
  void fold(byte[] bytes, int offset, SlotSet slots, long nowMillis);

  /**
   * From here on, this aggregator enforces its part of these limits. Saved state leaves them out.
   */
  void limit(SeriesLimits limits, int ringSize, int ringIndex);

  /** What folding has left for overflow series. The caller sends it on, and saves it. */
  Outbox outbox();

  /** From the next closing on, sheds by these pools. It changes no state. Safe on any thread. */
  void pools(Pools pools);

  /** Brings the report on pools up to date where no closing is going to. */
  void reviewPools(SlotSet slots);

  /**
   * About how much memory the windows take that are open beyond the usual. It visits every output.
   */
  default long backlogBytes() {
    return 0;
  }

  /** The series' memory if no outputs shared their labels, as in a handover they do not. */
  default long unsharedBytes() {
    return limitReport().memoryBytes();
  }

  /** Finishes all folding. The caller does this before any call other than {@link #fold}. */
  void drain();

  /**
   * The earliest time at which {@link #closeWindows} may have work, or {@link Long#MAX_VALUE}.
   * Cheap to call. After {@code closeWindows(now, ...)} it is later than {@code now}.
   */
  long nextCloseMillis();

  /**
   * Writes every window of these slots that is due, and samples that are being passed through.
   * Other slots are on their way to another aggregator and must stay as they are.
   */
  void closeWindows(long nowMillis, SlotSet slots, Flush flush);

  /**
   * Housekeeping, after each checkpoint. Forgets silent senders, and moves rows of these slots to
   * the cold store that have been idle for {@code stale_after} and were last touched strictly
   * before {@code coveredMillis}. Moving a row never changes any result. Where the cold store
   * throws, the rows stay.
   */
  void evict(long nowMillis, long coveredMillis, SlotSet slots);

  /** Rows or samples were lost: from here on, nothing older may be taken for new. */
  void distrustHistory(long nowMillis);

  /** The store may have samples of any slot up to this time, which new outputs must not repeat. */
  default void writeOnlyAfter(long timeMillis) {}

  /**
   * Writes all the state of these slots, and the senders, without changing anything. A handover
   * includes the cold rows; a checkpoint does not, and is in a format that older releases cannot
   * read. The stream is buffered and stays open.
   */
  void save(SlotSet slots, boolean withColdRows, OutputStream out) throws IOException;

  /** Adds saved state, whose slots hold nothing here. It may read the stream to its end. */
  void load(InputStream in) throws IOException;

  /**
   * Says of slots that have just begun that another aggregator had them, and last renewed its lease
   * at this time. Nothing that it may have written or counted is written or counted again. Samples
   * that were sent before {@code takenMillis} go to their own windows, however old.
   */
  default void fence(SlotSet slots, long fenceMillis, long takenMillis) {}

  /**
   * Says of slots that have just begun that a state which is lost may have counted their samples
   * until this time. No rollup is stamped before it, and cumulative points that were sent before it
   * are not even baselines.
   */
  default void fenceLostState(SlotSet slots, long timeMillis) {}

  /**
   * Moves the increments that the totals of these slots have yet to write into the outbox, before
   * the slots are dropped. Returns false if it stopped early, for the outbox to be emptied.
   */
  default boolean salvage(SlotSet slots, long nowMillis) {
    return true;
  }

  /** Forgets these slots, without writing anything. */
  void drop(SlotSet slots);

  /** Safe on any thread. */
  Stats stats();

  /** Safe on any thread. */
  LimitReport limitReport();

  @Override
  void close();

  /**
   * Sizes now, and counts since the process started.
   *
   * @param inputSeries rows in memory
   * @param baselines first points that added nothing
   * @param lateSamples samples whose own window had closed
   */
  record Stats(
      long inputSeries,
      long outputs,
      long senders,
      long samples,
      long baselines,
      long lateSamples) {}
}
