package dev.weir.aggregator.log;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.Bytes;
import java.io.Closeable;
import java.io.IOException;
import java.util.NavigableSet;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over a {@link RecordLog}, for one thread. It steps over damaged or missing bytes, and
 * says how many there were. It must not be given a limit beyond what may yet be truncated.
 */
public final class RecordReader implements Closeable {
  private static final int HEADER = Segment.RECORD_HEADER_BYTES;

  private final Disk disk;
  private final NavigableSet<Long> bases;
  private final int readAheadBytes;
  private final CRC32C crc = new CRC32C();

  private @Nullable DiskFile file;
  private long fileBase = -1;
  private byte[] buffer = Bytes.EMPTY;
  private long bufferStart;
  private long bufferEnd;

  private long position;
  private long next;
  private int length;
  private long skippedBytes;

  RecordReader(Disk disk, NavigableSet<Long> bases, long position, int readAheadBytes) {
    this.disk = disk;
    this.bases = bases;
    this.next = position;
    this.readAheadBytes = readAheadBytes;
  }

  /** The next record to read is the one at this position. */
  public void seek(long to) {
    next = to;
  }

  /** Moves to the next whole record that ends at or before {@code limit}, if there is one. */
  public boolean next(long limit) throws IOException {
    while (next < limit) {
      if (!fetch(HEADER, limit)) {
        Long following = bases.higher(next);
        skip((following == null ? limit : Math.min(limit, following)) - next);
      } else if (lengthIsValid() && fetch(HEADER + claimedLength(), limit) && payloadIsValid()) {
        position = next;
        length = claimedLength();
        next += HEADER + length;
        return true;
      } else {
        skip(1);
      }
    }
    return false;
  }

  /** Whether the next record is in memory, so that reading it leaves earlier ones in place. */
  public boolean buffered() {
    return holds(HEADER) && lengthIsValid() && holds(HEADER + claimedLength());
  }

  public byte[] bytes() {
    return buffer;
  }

  public int offset() {
    return (int) (position - bufferStart) + HEADER;
  }

  public int length() {
    return length;
  }

  public long position() {
    return position;
  }

  public long nextPosition() {
    return next;
  }

  /** The bytes stepped over since this was last called. */
  public long takeSkippedBytes() {
    long skipped = skippedBytes;
    skippedBytes = 0;
    return skipped;
  }

  /** Closes the open file. Reading opens it again. */
  @Override
  public void close() {
    RecordLog.closeQuietly(file);
    file = null;
  }

  private void skip(long bytes) {
    next += bytes;
    skippedBytes += bytes;
  }

  private int claimedLength() {
    return Bytes.getInt(buffer, (int) (next - bufferStart));
  }

  private boolean lengthIsValid() {
    int claimed = claimedLength();
    return claimed >= 0
        && claimed < Integer.MAX_VALUE - 2 * HEADER
        && Bytes.getInt(buffer, (int) (next - bufferStart) + 4)
            == Segment.lengthCheck(next, claimed);
  }

  private boolean payloadIsValid() {
    int at = (int) (next - bufferStart);
    return Bytes.getInt(buffer, at + 8)
        == Segment.checksum(crc, buffer, at + HEADER, claimedLength());
  }

  private boolean holds(int bytes) {
    return next >= bufferStart && next + bytes <= bufferEnd;
  }

  /** Brings the next bytes into the buffer, unless the segment or the limit ends first. */
  private boolean fetch(int bytes, long limit) throws IOException {
    if (holds(bytes)) {
      return next + bytes <= limit;
    }
    Long base = bases.floor(next);
    if (base == null) {
      return false;
    }
    DiskFile segment = open(base);
    long at = Segment.HEADER_BYTES + next - base;
    long available = Math.min(segment.size() - at, limit - next);
    if (available < bytes) {
      return false;
    }
    int wanted = (int) Math.min(available, Math.max(bytes, readAheadBytes));
    if (buffer.length < wanted || buffer.length > 8L * Math.max(wanted, readAheadBytes)) {
      buffer = new byte[Math.max(wanted, (int) Math.min(readAheadBytes, 2L * wanted))];
    }
    bufferStart = next;
    bufferEnd = next;
    segment.read(at, buffer, 0, wanted);
    bufferEnd = next + wanted;
    return true;
  }

  private DiskFile open(long base) throws IOException {
    DiskFile segment = file;
    if (segment == null || fileBase != base) {
      close();
      segment = disk.open(Segment.name(base));
      file = segment;
      fileBase = base;
    }
    return segment;
  }
}
