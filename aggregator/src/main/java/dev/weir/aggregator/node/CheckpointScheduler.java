package dev.weir.aggregator.node;

import dev.weir.aggregator.checkpoint.Checkpointer;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.peer.Proposals;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.Spool;
import java.io.IOException;
import java.util.concurrent.Executor;

/**
 * Decides when to take a checkpoint: when one is due, and sooner if that would free a full disk.
 */
final class CheckpointScheduler {
  private static final long WHILE_SHORT_EVERY_MILLIS = 2_000;
  // Worth a checkpoint, as a part of the log's budget.
  private static final int WORTH_FREEING_DIVISOR = 1024;

  private final Checkpointer checkpointer;
  private final RecordLog log;
  private final Spool spool;
  private final DiskBudget budget;
  private final Node.Parts parts;
  private final Proposals proposals;
  private final DiskRetry retry = new DiskRetry("take a checkpoint", 5_000);

  private Executor syncing = Runnable::run;
  private boolean underWay;
  private long takenMillis;
  private long takenAtMemoryBytes;

  CheckpointScheduler(
      Checkpointer checkpointer,
      RecordLog log,
      Spool spool,
      DiskBudget budget,
      Node.Parts parts,
      Proposals proposals) {
    this.checkpointer = checkpointer;
    this.log = log;
    this.spool = spool;
    this.budget = budget;
    this.parts = parts;
    this.proposals = proposals;
  }

  boolean failing() {
    return retry.failing();
  }

  /** About how large the next one will be. Saved state takes about half of its memory. */
  long nextBytes() {
    return checkpointer.sizeBytes() + Math.max(0, memoryBytes() - takenAtMemoryBytes) / 2;
  }

  /** The state has applied the log up to {@code position}. */
  void step(long position, long nowMillis) {
    try {
      if (!underWay && retry.mayTry(nowMillis)) {
        beginIfDue(position, nowMillis);
      }
      if (underWay && checkpointer.poll()) {
        underWay = false;
        retry.succeeded();
        parts.cold().expire(nowMillis);
        proposals.propose(Commands.evict(checkpointer.coveredMillis()));
      }
    } catch (IOException e) {
      underWay = false;
      retry.failed(e, nowMillis);
      freeWithoutWriting(nowMillis);
    }
  }

  /** Until this is called, the applier waits for the device itself. */
  void syncOn(Executor executor) {
    syncing = executor;
  }

  /** For a volume that has filled all the same, as when something else writes to it. */
  void freeWithoutWriting(long nowMillis) {
    if (budget.isShort()) {
      try {
        parts.cold().expire(nowMillis);
        checkpointer.keepOnlyNewest();
      } catch (IOException e) {
        retry.failed(e, nowMillis);
      }
    }
  }

  private void beginIfDue(long position, long nowMillis) throws IOException {
    boolean toFree = wouldFreeRoom(nowMillis);
    if (toFree) {
      log.rollSoon();
      spool.endFileIfSpent();
    }
    if (toFree || retry.failing() || checkpointer.isDue(position, nowMillis)) {
      checkpointer.begin(position, nowMillis, syncing);
      underWay = true;
      takenMillis = nowMillis;
      takenAtMemoryBytes = memoryBytes();
    }
  }

  private boolean wouldFreeRoom(long nowMillis) {
    return budget.isShort()
        && Math.abs(nowMillis - takenMillis) >= WHILE_SHORT_EVERY_MILLIS
        && log.end() - log.start() + spool.spentBytes()
            >= budget.maxLogBytes() / WORTH_FREEING_DIVISOR;
  }

  private long memoryBytes() {
    return parts.engine().limitReport().memoryBytes();
  }
}
