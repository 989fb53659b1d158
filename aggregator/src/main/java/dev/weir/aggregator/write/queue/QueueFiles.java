package dev.weir.aggregator.write.queue;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import java.io.IOException;
import java.util.List;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records progress in a queue's files, and clears them away. A failure here can at worst repeat a
 * batch after a restart, so it is logged and delivery goes on.
 */
final class QueueFiles {
  private static final Logger LOG = LoggerFactory.getLogger(QueueFiles.class);
  private static final int MAX_DAMAGED_FILES = 3;

  private final Disk disk;
  private final TreeSet<Long> unsynced = new TreeSet<>();
  private final TreeSet<Long> finished = new TreeSet<>();
  private boolean failing;

  QueueFiles(Disk disk) {
    this.disk = disk;
  }

  DiskFile open(long flushId) throws IOException {
    return disk.open(name(flushId));
  }

  String describe(long flushId) {
    return disk.describe(name(flushId));
  }

  void markSettled(QueuedBatch batch) {
    unsynced.add(batch.flushId());
    attempt(
        () -> {
          try (DiskFile file = open(batch.flushId())) {
            FlushFile.markSettled(file, batch);
          }
        });
  }

  void syncMarks() {
    while (!unsynced.isEmpty()) {
      long flushId = unsynced.pollFirst();
      attempt(
          () -> {
            try (DiskFile file = open(flushId)) {
              file.sync();
            }
          });
    }
  }

  /** Notes that a file has nothing left to send. */
  void finish(long flushId) {
    finished.add(flushId);
  }

  /** The newest file stays, since its name is the record of the last flush committed. */
  void deleteFinished(long lastFlushId) {
    while (!finished.isEmpty() && finished.first() < lastFlushId) {
      long flushId = finished.pollFirst();
      attempt(() -> disk.delete(name(flushId)));
    }
  }

  /** Deletes a file that is not the newest, for good. */
  void discard(long flushId) {
    unsynced.remove(flushId);
    attempt(
        () -> {
          disk.delete(name(flushId));
          disk.sync();
        });
  }

  void setAside(long flushId) {
    unsynced.remove(flushId);
    attempt(
        () -> {
          disk.rename(name(flushId), FlushFile.name(flushId, FlushFile.DAMAGED));
          disk.sync();
          List<String> damaged =
              disk.list().stream().filter(name -> name.endsWith(FlushFile.DAMAGED)).toList();
          for (int i = 0; i < damaged.size() - MAX_DAMAGED_FILES; i++) {
            disk.delete(damaged.get(i));
          }
        });
  }

  private static String name(long flushId) {
    return FlushFile.name(flushId, FlushFile.COMMITTED);
  }

  private void attempt(Change change) {
    try {
      change.apply();
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.warn(
            "Cannot record progress in {}, so a restart may send some samples again: {}",
            disk.describe(""),
            e.toString());
      }
      failing = true;
    }
  }

  @FunctionalInterface
  private interface Change {
    void apply() throws IOException;
  }
}
