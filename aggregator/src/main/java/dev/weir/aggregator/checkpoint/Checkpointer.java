package dev.weir.aggregator.checkpoint;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.state.StateMachine;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Takes checkpoints and deletes what they make needless. Two are kept, with the log since the older
 * one, so that losing the newer one loses nothing.
 */
public final class Checkpointer {
  // Replaying this much takes a second or two.
  private static final long LOG_BYTES_BETWEEN = 128 << 20;

  private record Mark(long position, long timeMillis, long spoolStart) {}

  private record Unfinished(Mark mark, CompletableFuture<Optional<IOException>> failure) {}

  private final CheckpointFiles files;
  private final StateMachine state;
  private final RecordLog log;
  private final ColdStore cold;
  private final long intervalMillis;
  private final long maxLogBytes;

  private @Nullable Mark newest;
  private @Nullable Unfinished unfinished;
  private long coveredMillis;
  private long takenMillis;
  private long sizeBytes;
  private long count;

  public Checkpointer(
      CheckpointFiles files,
      StateMachine state,
      RecordLog log,
      ColdStore cold,
      long intervalMillis,
      long maxLogBytes) {
    this.files = files;
    this.state = state;
    this.log = log;
    this.cold = cold;
    this.intervalMillis = intervalMillis;
    this.maxLogBytes = maxLogBytes;
  }

  /** Loads the state, and returns the position from which the log has to be replayed. */
  public OptionalLong restore(long nowMillis) throws IOException {
    OptionalLong position = files.loadNewest(state::load);
    if (position.isPresent()) {
      newest = mark(position.getAsLong());
    }
    takenMillis = nowMillis;
    return position;
  }

  public boolean hasNone() {
    return newest == null;
  }

  public boolean isDue(long position, long nowMillis) {
    long logged = position - (newest == null ? 0 : newest.position());
    // A large state is saved less often, so that checkpoints do not outweigh the log.
    long limit = Math.min(Math.max(LOG_BYTES_BETWEEN, 2 * sizeBytes), maxLogBytes / 4);
    return logged >= limit || (logged > 0 && Math.abs(nowMillis - takenMillis) >= intervalMillis);
  }

  /** Saves the state, which has applied the log up to {@code position}. */
  public void take(long position, long nowMillis) throws IOException {
    if (unfinished != null) {
      finish(unfinished);
    }
    begin(position, nowMillis, Runnable::run);
    poll();
  }

  /**
   * As {@link #take}, but leaves the wait for the device to the executor, so that records can be
   * applied meanwhile. {@link #poll} must follow until it returns true.
   */
  public void begin(long position, long nowMillis, Executor syncing) throws IOException {
    if (newest != null && newest.position() == position) {
      return;
    }
    prepare(position, nowMillis);
    Unfinished begun = new Unfinished(mark(position), new CompletableFuture<>());
    unfinished = begun;
    syncing.execute(
        () -> {
          try {
            files.commit(position);
            begun.failure().complete(Optional.empty());
          } catch (IOException e) {
            begun.failure().complete(Optional.of(e));
          }
        });
  }

  /** Returns whether none is under way any longer. */
  public boolean poll() throws IOException {
    if (unfinished != null && unfinished.failure().isDone()) {
      finish(unfinished);
    }
    return unfinished == null;
  }

  /** Saves a state that the log does not lead to, so that no earlier checkpoint may be used. */
  public void replaceAll(long position, long nowMillis) throws IOException {
    prepare(position, nowMillis);
    files.commit(position);
    count++;
    newest = mark(position);
    keepFrom(newest);
  }

  /** Frees disk without writing any, by giving up the older checkpoint and its log. */
  public void keepOnlyNewest() throws IOException {
    if (newest != null) {
      keepFrom(newest);
    }
  }

  /** The size of the last one that this process wrote. */
  public long sizeBytes() {
    return sizeBytes;
  }

  /** Every checkpoint that is kept covers all that happened before this time. */
  public long coveredMillis() {
    return coveredMillis;
  }

  public long count() {
    return count;
  }

  private void prepare(long position, long nowMillis) throws IOException {
    state.spool().sync();
    cold.sync();
    sizeBytes = files.prepare(position, state::save);
    takenMillis = nowMillis;
  }

  private void finish(Unfinished begun) throws IOException {
    unfinished = null;
    Optional<IOException> failure = begun.failure().join();
    if (failure.isPresent()) {
      throw failure.get();
    }
    Mark before = newest;
    newest = begun.mark();
    count++;
    if (before != null) {
      keepFrom(before);
    }
  }

  private void keepFrom(Mark oldest) throws IOException {
    files.deleteBefore(oldest.position());
    coveredMillis = oldest.timeMillis();
    log.deleteBefore(oldest.position());
    state.spool().deleteBefore(oldest.spoolStart());
  }

  private Mark mark(long position) {
    return new Mark(position, state.nowMillis(), state.spool().start());
  }
}
