package dev.weir.aggregator.node;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.log.RecordReader;
import dev.weir.aggregator.poison.internal.PoisonGuard;
import dev.weir.aggregator.state.RecordKind;
import dev.weir.aggregator.state.StateMachine;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import java.io.Closeable;
import java.io.IOException;

/**
 * Feeds the log to the state machine. Reading it back, usually from the page cache, makes the log
 * the queue between intake and arithmetic: a closing or a checkpoint delays no acknowledgement.
 */
final class LogFollower implements Closeable {
  private static final int READ_AHEAD_BYTES = 2 << 20;

  private final RecordReader reader;
  private final StateMachine state;
  private final Engine engine;
  private final Drops drops;
  private final PoisonGuard guard;
  private long position;
  private boolean framesOnly;
  private long gapAt = -1;
  private boolean lostCommand;
  private long lastRecordEnd;
  private long lastRecordMillis;

  LogFollower(
      RecordLog log, long from, StateMachine state, Engine engine, Drops drops, PoisonGuard guard) {
    this.guard = guard;
    this.reader = log.reader(from, READ_AHEAD_BYTES);
    this.position = from;
    this.state = state;
    this.engine = engine;
    this.drops = drops;
  }

  /** Everything before this has been applied. */
  long position() {
    return position;
  }

  /** Goes on from another position, passing over all but frames if asked to. */
  void restartAt(long from, boolean onlyFrames) {
    position = from;
    framesOnly = onlyFrames;
  }

  /** Whether one of the aggregator's own records was set aside. No later one can be trusted. */
  boolean lostCommand() {
    return lostCommand;
  }

  /** The time of the last record read, if that ends at or after this position; otherwise 0. */
  long millisSince(long from) {
    return lastRecordEnd >= from ? lastRecordMillis : 0;
  }

  /** Where bytes were missing or set aside since this was last called, or -1. */
  long takeGap() {
    long found = gapAt;
    gapAt = -1;
    return found;
  }

  /**
   * Applies one buffer's worth of records, stopping after a command or before what follows a gap.
   * Returns whether it moved. After a failure the next call takes up the same record.
   */
  boolean advance(long limit) throws IOException {
    long before = position;
    if (before >= limit) {
      state.finish();
      return false;
    }
    guard.begin(before, limit);
    try {
      applyBuffer(limit);
    } catch (RuntimeException | VirtualMachineError fault) {
      guard.failed(fault);
      throw fault;
    } catch (IOException e) {
      guard.end();
      throw e;
    }
    guard.end();
    if (guard.takeSkipped()) {
      gapAt = before;
    }
    return position > before;
  }

  private void applyBuffer(long limit) throws IOException {
    try {
      state.finish();
      reader.seek(position);
      boolean more = true;
      while (more && position < limit) {
        more = applyNext(limit) && reader.buffered() && !guard.isCareful();
      }
    } finally {
      engine.drain();
    }
  }

  @Override
  public void close() {
    reader.close();
  }

  private boolean applyNext(long limit) throws IOException {
    boolean found = reader.next(limit);
    long resumesAt = found ? reader.position() : limit;
    if (resumesAt > position) {
      skipGap(resumesAt);
      return false;
    }
    boolean isFrame = reader.bytes()[reader.offset()] == RecordKind.FRAME.ordinal();
    if (isFrame || !framesOnly) {
      if (guard.admitRecord(reader.bytes(), reader.offset(), reader.length())) {
        state.apply(reader.bytes(), reader.offset(), reader.length(), reader.nextPosition());
      } else {
        lostCommand |= !isFrame;
      }
    }
    position = reader.nextPosition();
    lastRecordEnd = position;
    lastRecordMillis = Bytes.getLong(reader.bytes(), reader.offset() + RecordKind.TIME_OFFSET);
    state.finish();
    return isFrame;
  }

  private void skipGap(long to) {
    if (drops.count(DropReason.DAMAGED_FILE, 1)) {
      drops.example(
          DropReason.DAMAGED_FILE,
          (to - position) + " bytes of the log, from position " + position + ", are lost");
    }
    gapAt = position;
    position = to;
  }
}
