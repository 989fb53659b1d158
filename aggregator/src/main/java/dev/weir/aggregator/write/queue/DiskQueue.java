package dev.weir.aggregator.write.queue;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One destination's batches: a file for each flush, indexed by tenant.
 *
 * <p>It is not a log, because tenants leave it at their own pace: each finds its batches without
 * reading the others', and any file goes as soon as it is delivered.
 *
 * <p>{@link #begin} belongs to the flushing thread, and all but {@link #backlog} of the rest to the
 * sending thread.
 */
public final class DiskQueue {
  private static final Logger LOG = LoggerFactory.getLogger(DiskQueue.class);
  private static final int MAX_CACHED_INDEXES = 8;

  private final Disk disk;
  private final Drops drops;
  private final QueueFiles files;
  private final Backlog backlog = new Backlog();
  private final Map<Long, Map<String, List<QueuedBatch>>> indexes =
      new LinkedHashMap<>(16, 0.75f, true);

  private DiskQueue(Disk disk, Drops drops) {
    this.disk = disk;
    this.drops = drops;
    this.files = new QueueFiles(disk);
  }

  /** Takes up what an earlier run left, and discards what it had not committed. */
  public static DiskQueue open(Disk directory, Drops drops) throws IOException {
    DiskQueue queue = new DiskQueue(directory, drops);
    for (String name : directory.list()) {
      long flushId = FlushFile.idOf(name);
      if (flushId >= 0 && name.endsWith(FlushFile.UNCOMMITTED)) {
        directory.delete(name);
      } else if (flushId >= 0) {
        queue.backlog.noteId(flushId);
        if (name.endsWith(FlushFile.COMMITTED)) {
          queue.recover(flushId);
        }
      }
    }
    queue.backlog.markInherited();
    // A killed process may have renamed a file without making that durable.
    directory.sync();
    return queue;
  }

  public Backlog backlog() {
    return backlog;
  }

  public FlushWriter begin(long flushId) {
    return new FlushWriter(disk, backlog, flushId);
  }

  /**
   * A flush's batches by tenant, each tenant's in order. A batch settled since the first call may
   * still be among them.
   */
  public Map<String, List<QueuedBatch>> batches(long flushId) throws IOException {
    QueuedFlush flush = backlog.get(flushId);
    if (flush == null) {
      return Map.of();
    }
    Map<String, List<QueuedBatch>> index = indexes.get(flushId);
    if (index == null) {
      index = readIndex(flush);
      indexes.put(flushId, index);
      if (indexes.size() > MAX_CACHED_INDEXES) {
        indexes.remove(indexes.keySet().iterator().next());
      }
    }
    return index;
  }

  /** Returns null if the batch has left the queue, or is damaged; either is already counted. */
  public byte @Nullable [] read(QueuedBatch batch) throws IOException {
    QueuedFlush flush = backlog.get(batch.flushId());
    if (flush == null) {
      return null;
    }
    try (DiskFile file = files.open(flush.id)) {
      return FlushFile.readPayload(file, batch);
    } catch (MalformedException e) {
      flush.damaged = true;
      countDamage(flush.id, batch.batch().samples(), e);
      settle(batch);
      return null;
    }
  }

  /** Records that a batch needs no further attempt. */
  public void settle(QueuedBatch batch) {
    QueuedFlush flush = backlog.get(batch.flushId());
    if (flush == null) {
      return;
    }
    files.markSettled(batch);
    backlog.settle(flush, batch.batch().samples());
    if (flush.pendingSamples == 0) {
      files.syncMarks();
      if (flush.damaged) {
        files.setAside(flush.id);
      } else {
        files.finish(flush.id);
      }
      remove(flush);
    }
  }

  /** Makes every {@link #settle} so far durable. */
  public void syncProgress() {
    files.syncMarks();
  }

  /** Deletes delivered files, then any {@linkplain Backlog#excess excess}. Returns samples lost. */
  public long trim(long maxBytes) {
    files.deleteFinished(backlog.lastFlushId());
    long lost = 0;
    for (QueuedFlush old = backlog.excess(maxBytes); old != null; old = backlog.excess(maxBytes)) {
      files.discard(old.id);
      remove(old);
      lost += old.pendingSamples;
    }
    if (lost > 0 && drops.count(DropReason.QUEUE_FULL, lost)) {
      drops.example(
          DropReason.QUEUE_FULL,
          disk.describe("") + " is over max_queue_bytes, so older samples made room");
    }
    return lost;
  }

  private void recover(long flushId) throws IOException {
    try (DiskFile file = files.open(flushId)) {
      FlushFile.Contents contents = FlushFile.readIndex(file, flushId, files.describe(flushId));
      if (contents.pending().size() < contents.batches()) {
        // Later batches will be sent on the strength of these marks.
        file.sync();
      }
      long samples = contents.pending().stream().mapToLong(each -> each.batch().samples()).sum();
      if (samples == 0) {
        files.finish(flushId);
      } else {
        backlog.add(new QueuedFlush(flushId, contents.committedMillis(), file.size(), samples));
      }
    } catch (MalformedException e) {
      LOG.error(
          "{} is damaged: {}. Whatever it had left to send is lost; it is kept as *{}.",
          files.describe(flushId),
          e.getMessage(),
          FlushFile.DAMAGED);
      // How many samples it held is lost with its index.
      countDamage(flushId, 1, e);
      files.setAside(flushId);
    }
  }

  private Map<String, List<QueuedBatch>> readIndex(QueuedFlush flush) throws IOException {
    Map<String, List<QueuedBatch>> index = new LinkedHashMap<>();
    try (DiskFile file = files.open(flush.id)) {
      for (QueuedBatch each :
          FlushFile.readIndex(file, flush.id, files.describe(flush.id)).pending()) {
        index.computeIfAbsent(each.batch().tenant(), tenant -> new ArrayList<>()).add(each);
      }
    } catch (MalformedException e) {
      countDamage(flush.id, flush.pendingSamples, e);
      files.setAside(flush.id);
      remove(flush);
    }
    return index;
  }

  private void remove(QueuedFlush flush) {
    backlog.remove(flush);
    indexes.remove(flush.id);
  }

  private void countDamage(long flushId, long samples, MalformedException damage) {
    if (drops.count(DropReason.DAMAGED_FILE, samples)) {
      drops.example(DropReason.DAMAGED_FILE, files.describe(flushId) + ": " + damage.getMessage());
    }
  }
}
