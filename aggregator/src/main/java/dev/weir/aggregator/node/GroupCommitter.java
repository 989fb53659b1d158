package dev.weir.aggregator.node;

import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.peer.Proposals;
import dev.weir.aggregator.state.Commands;
import dev.weir.aggregator.state.RecordKind;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Group commit. Messages gather in memory while the batch before is being synced, then go to the
 * log with one sync, and only then are acknowledged. Nothing here waits for the arithmetic.
 */
final class GroupCommitter implements Agent, Proposals {
  private static final int MAX_GATHERED_BYTES = Heap.part(32, 32 << 20);
  private static final int KEEP_BYTES = Heap.scaled(8 << 20);

  // The applier is cheaper on many frames at once. It also wakes by itself, so none is left behind.
  private static final long WAKE_AFTER_BYTES = 512 << 10;
  private static final long WAKE_AFTER_MILLIS = 100;

  private static final class Batch {
    // Each record follows its length.
    final ByteWriter records = new ByteWriter();
    final List<Reply> replies = new ArrayList<>();
  }

  private final RecordLog log;
  private final Clock clock;
  private final Wakers wakers;
  private final DiskRetry trouble = new DiskRetry("write the log", 250);
  private final List<byte[]> proposals = new ArrayList<>();
  private final AtomicReference<byte @Nullable []> note = new AtomicReference<>();
  private Batch gathering = new Batch();
  private Batch writing = new Batch();
  private long proposalsEnd;
  private long writingEnd;
  private long wokenAt;
  private long wokenMillis;
  private volatile long durableEnd;

  GroupCommitter(RecordLog log, Clock clock, Wakers wakers) {
    this.log = log;
    this.clock = clock;
    this.wakers = wakers;
    this.durableEnd = log.end();
  }

  /** Logs one record for each stretch between consecutive {@code bounds}, then replies. */
  void submit(RecordKind kind, byte[] bytes, List<Integer> bounds, Reply reply) {
    if (gather(kind, bytes, bounds, reply)) {
      wakers.wakeCommitter();
    } else {
      Receipt.refuse(reply, "the aggregator's disk is not keeping up");
    }
  }

  @Override
  public void propose(byte[] record) {
    synchronized (this) {
      proposals.add(record);
    }
    wakers.wakeCommitter();
  }

  /** Logs a command that no duty waits for, ahead of the next frames. A newer one replaces it. */
  void note(byte[] record) {
    note.set(record);
    wakers.wakeCommitter();
  }

  /** Whether every record proposed so far lies before this position. */
  synchronized boolean proposalsAreBefore(long position) {
    return proposals.isEmpty() && proposalsEnd <= position;
  }

  /** About where the log will end once all that was submitted is written. */
  synchronized long pendingEnd() {
    return Math.max(log.end(), writingEnd) + gathering.records.size();
  }

  long durableEnd() {
    return durableEnd;
  }

  boolean failing() {
    return trouble.failing();
  }

  @Override
  public int doWork() {
    long now = clock.millis();
    List<byte[]> commands;
    synchronized (this) {
      if (gathering.replies.isEmpty()
          && ((proposals.isEmpty() && note.get() == null) || !trouble.mayTry(now))) {
        return 0;
      }
      Batch full = gathering;
      gathering = writing;
      writing = full;
      writingEnd = log.end() + full.records.size();
      commands = List.copyOf(proposals);
    }
    boolean urgent = !commands.isEmpty() || note.get() != null;
    try {
      write(commands, now);
      writing.replies.forEach(Receipt::logged);
    } catch (IOException e) {
      log.truncate(durableEnd);
      synchronized (this) {
        writingEnd = 0;
      }
      trouble.failed(e, now);
      writing.replies.forEach(
          reply -> Receipt.refuse(reply, "the aggregator cannot write to its disk"));
    }
    writing.replies.clear();
    writing.records.clear(KEEP_BYTES);
    if (urgent
        || durableEnd - wokenAt >= WAKE_AFTER_BYTES
        || Math.abs(now - wokenMillis) >= WAKE_AFTER_MILLIS) {
      wokenAt = durableEnd;
      wokenMillis = now;
      wakers.wakeApplier();
    }
    return 1;
  }

  private synchronized boolean gather(
      RecordKind kind, byte[] bytes, List<Integer> bounds, Reply reply) {
    ByteWriter records = gathering.records;
    int more = bounds.get(bounds.size() - 1) - bounds.get(0);
    if (records.size() > 0 && (long) records.size() + more > MAX_GATHERED_BYTES) {
      return false;
    }
    for (int i = 1; i < bounds.size(); i++) {
      int lengthAt = records.reserve(Integer.BYTES);
      Commands.header(kind, records);
      records.put(bytes, bounds.get(i - 1), bounds.get(i) - bounds.get(i - 1));
      Bytes.setInt(records.array(), lengthAt, records.size() - lengthAt - Integer.BYTES);
    }
    gathering.replies.add(reply);
    return true;
  }

  private void write(List<byte[]> commands, long nowMillis) throws IOException {
    byte[] noted = note.get();
    if (noted != null) {
      append(noted, 0, noted.length, nowMillis);
    }
    byte[] records = writing.records.array();
    for (int at = 0; at < writing.records.size(); ) {
      int length = Bytes.getInt(records, at);
      append(records, at + Integer.BYTES, length, nowMillis);
      at += Integer.BYTES + length;
    }
    for (byte[] command : commands) {
      append(command, 0, command.length, nowMillis);
    }
    log.sync();
    note.compareAndSet(noted, null);
    if (log.end() > durableEnd) {
      trouble.succeeded();
    }
    durableEnd = log.end();
    if (!commands.isEmpty()) {
      synchronized (this) {
        proposals.subList(0, commands.size()).clear();
        proposalsEnd = log.end();
      }
    }
  }

  private void append(byte[] bytes, int offset, int length, long nowMillis) throws IOException {
    Bytes.setLong(bytes, offset + RecordKind.TIME_OFFSET, nowMillis);
    log.append(bytes, offset, length);
  }
}
