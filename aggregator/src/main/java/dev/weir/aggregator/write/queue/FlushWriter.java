package dev.weir.aggregator.write.queue;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.aggregator.write.encode.Batch;
import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;

/**
 * Writes one flush under a temporary name; the rename commits it. Batches that the disk refuses
 * wait in memory for {@link #commit}, which bounds that memory to one compressed flush.
 */
public final class FlushWriter implements Batch.Consumer {
  private static final int REWRITE_BYTES = 64 << 10;

  private enum Stage {
    WRITING,
    SYNC_FAILED,
    SYNCED,
    RENAMED,
    COMMITTED
  }

  private final Disk disk;
  private final Backlog backlog;
  private final long flushId;
  private final String partialName;
  private final ByteWriter entries = new ByteWriter();
  private final ArrayDeque<byte[]> unwritten = new ArrayDeque<>();
  private Stage stage = Stage.WRITING;
  private long position = FlushFile.HEADER_BYTES;
  private long fileBytes;
  private int batches;
  private long samples;

  FlushWriter(Disk disk, Backlog backlog, long flushId) {
    this.disk = disk;
    this.backlog = backlog;
    this.flushId = flushId;
    this.partialName = FlushFile.name(flushId, FlushFile.UNCOMMITTED);
  }

  @Override
  public synchronized void accept(Batch batch, byte[] payload, int length) {
    FlushFile.addEntry(entries, batch, payload, length);
    batches++;
    samples += batch.samples();
    if (!unwritten.isEmpty() || !tryAppend(payload, length)) {
      unwritten.add(Arrays.copyOf(payload, length));
    }
  }

  /** After a failure, call again to carry on. A flush without samples leaves nothing on disk. */
  public synchronized void commit(long nowMillis) throws IOException {
    if (batches == 0) {
      return;
    }
    if (stage == Stage.WRITING || stage == Stage.SYNC_FAILED) {
      completeFile(nowMillis);
      stage = Stage.SYNCED;
    }
    if (stage == Stage.SYNCED) {
      disk.rename(partialName, FlushFile.name(flushId, FlushFile.COMMITTED));
      stage = Stage.RENAMED;
    }
    if (stage == Stage.RENAMED) {
      disk.sync();
      backlog.add(new QueuedFlush(flushId, nowMillis, fileBytes, samples));
      stage = Stage.COMMITTED;
    }
  }

  private boolean tryAppend(byte[] payload, int length) {
    try (DiskFile file = disk.open(partialName)) {
      file.write(position, payload, 0, length);
    } catch (IOException reportedByCommitIfItLasts) {
      return false;
    }
    position += length;
    return true;
  }

  private void completeFile(long nowMillis) throws IOException {
    try (DiskFile file = disk.open(partialName)) {
      if (stage == Stage.SYNC_FAILED) {
        rewrite(file);
      }
      while (!unwritten.isEmpty()) {
        byte[] payload = unwritten.getFirst();
        file.write(position, payload, 0, payload.length);
        position += unwritten.removeFirst().length;
      }
      fileBytes = FlushFile.complete(file, position, entries, batches, nowMillis);
      stage = Stage.SYNC_FAILED;
      file.sync();
    }
  }

  /** Linux marks pages clean when their sync fails, so a second sync alone would skip them. */
  private void rewrite(DiskFile file) throws IOException {
    byte[] piece = new byte[REWRITE_BYTES];
    for (long at = 0; at < position; at += piece.length) {
      int length = (int) Math.min(piece.length, position - at);
      file.read(at, piece, 0, length);
      file.write(at, piece, 0, length);
    }
  }
}
