package dev.weir.aggregator.log;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.ByteWriter;
import java.io.Closeable;
import java.io.IOException;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A log in a directory of its own. A record's position never changes, and positions only rise.
 *
 * <p>One thread at a time writes. Any thread may read, each with its own {@link RecordReader}, and
 * one may call {@link #deleteBefore} meanwhile.
 */
public final class RecordLog implements Closeable {
  // Smaller records are copied behind their header, to save a system call.
  private static final int COPY_BELOW_BYTES = 32 << 10;

  private final Disk disk;
  private final long segmentBytes;
  private final NavigableSet<Long> bases = new ConcurrentSkipListSet<>();
  private final ByteWriter scratch = new ByteWriter();
  private final CRC32C crc = new CRC32C();

  // The last segment; null when it has to be cut back to the end before the next write.
  private @Nullable DiskFile tail;
  private long tailBase;
  private boolean directoryChanged = true;
  private long tornBytes;
  private volatile long end;
  private volatile boolean rollAsked;

  private RecordLog(Disk disk, long segmentBytes) {
    this.disk = disk;
    this.segmentBytes = segmentBytes;
  }

  /** Opens or creates a log, cuts off a torn tail, and makes what is left durable. */
  public static RecordLog open(Disk disk, long segmentBytes) throws IOException {
    RecordLog log = new RecordLog(disk, segmentBytes);
    log.recover();
    return log;
  }

  /** The position of the oldest record that is kept. */
  public long start() {
    Long first = bases.ceiling(0L);
    return first == null ? end : first;
  }

  /** The position of the next record. */
  public long end() {
    return end;
  }

  /** How much was cut off at opening because it was incomplete. */
  public long tornBytes() {
    return tornBytes;
  }

  /** Writes a record, which readers see at once, and returns its position. A failure adds none. */
  public long append(byte[] payload, int offset, int length) throws IOException {
    long position = end;
    scratch.clear();
    scratch.putInt(length);
    scratch.putInt(Segment.lengthCheck(position, length));
    scratch.putInt(Segment.checksum(crc, payload, offset, length));
    try {
      DiskFile file = tail();
      if (position - tailBase >= segmentBytes || (rollAsked && position > tailBase)) {
        file = roll(position);
        rollAsked = false;
      }
      long at = Segment.HEADER_BYTES + position - tailBase;
      if (length < COPY_BELOW_BYTES) {
        scratch.put(payload, offset, length);
        file.write(at, scratch.array(), 0, scratch.size());
      } else {
        file.write(at, scratch.array(), 0, scratch.size());
        file.write(at + scratch.size(), payload, offset, length);
      }
    } catch (IOException e) {
      close();
      throw e;
    }
    end = position + Segment.RECORD_HEADER_BYTES + length;
    return position;
  }

  /** Makes every record so far durable. */
  public void sync() throws IOException {
    if (!bases.isEmpty()) {
      tail().sync();
    }
    if (directoryChanged) {
      disk.sync();
      directoryChanged = false;
    }
  }

  /**
   * Discards the records from {@code position} on. The files follow at the next write or {@link
   * #sync}, so this cannot fail, and until then a crash may bring the records back.
   */
  public void truncate(long position) {
    if (position < end) {
      end = position;
      close();
    }
  }

  /** Leaves a gap, so that later records lie beyond positions that a lost log once used. */
  public void skipTo(long position) throws IOException {
    if (position > end) {
      roll(position);
      end = position;
    }
  }

  /**
   * Has the next record start a segment, so that the last one can be deleted too. On any thread.
   */
  public void rollSoon() {
    rollAsked = true;
  }

  /** As {@link #rollSoon}, for the writing thread of a log that may get no further record. */
  public void rollNow() throws IOException {
    if (!bases.isEmpty() && bases.last() < end) {
      roll(end);
    }
  }

  /** Deletes the segments that end at or before {@code position}, but never the last. */
  public void deleteBefore(long position) throws IOException {
    Long keep = bases.floor(Math.min(position, end));
    if (keep != null) {
      for (long base : bases.headSet(keep)) {
        disk.delete(Segment.name(base));
        bases.remove(base);
      }
    }
  }

  /** A reader that fetches up to {@code readAheadBytes} at a time, or one record if larger. */
  public RecordReader reader(long position, int readAheadBytes) {
    return new RecordReader(disk, bases, position, readAheadBytes);
  }

  /** Closes the open file. Writing opens it again. */
  @Override
  public void close() {
    closeQuietly(tail);
    tail = null;
  }

  static void closeQuietly(@Nullable DiskFile file) {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException ignored) {
      // Durability comes from sync(), so nothing depends on this.
    }
  }

  private void recover() throws IOException {
    long fileEnd = 0;
    for (String name : disk.list()) {
      if (Segment.NAME.matcher(name).matches()) {
        try (DiskFile file = disk.open(name)) {
          // New kinds of records do not go into an earlier version's file.
          rollAsked = Segment.checkVersion(file, disk.describe(name));
          bases.add(Segment.base(name));
          fileEnd = Segment.base(name) + Math.max(0, file.size() - Segment.HEADER_BYTES);
        }
      }
    }
    if (bases.isEmpty()) {
      return;
    }
    long valid = bases.last();
    try (RecordReader reader = reader(valid, 1 << 20)) {
      while (reader.next(fileEnd)) {
        valid = reader.nextPosition();
      }
    }
    end = valid;
    tornBytes = fileEnd - valid;
    sync();
  }

  private DiskFile tail() throws IOException {
    if (tail != null) {
      return tail;
    }
    for (long base : bases.tailSet(end, false).descendingSet()) {
      disk.delete(Segment.name(base));
      bases.remove(base);
      // Now, or a crash could bring the file back behind records written since.
      disk.sync();
    }
    return openTail(bases.isEmpty() ? end : bases.last(), end);
  }

  private DiskFile roll(long base) throws IOException {
    sync();
    close();
    return openTail(base, base);
  }

  private DiskFile openTail(long base, long until) throws IOException {
    DiskFile file = disk.open(Segment.name(base));
    directoryChanged |= bases.add(base);
    try {
      if (until == base) {
        Segment.writeHeader(file);
      }
      long size = Segment.HEADER_BYTES + until - base;
      if (file.size() > size) {
        file.truncate(size);
        file.sync();
      }
    } catch (IOException e) {
      closeQuietly(file);
      throw e;
    }
    tail = file;
    tailBase = base;
    return file;
  }
}
