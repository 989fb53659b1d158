package dev.weir.aggregator.write.queue;

import com.google.common.base.Strings;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.aggregator.write.encode.Batch;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The format of one flush on disk.
 *
 * <pre>
 * header    magic, version, checksum of both; position, length and checksum of the index
 * payloads  back to back
 * index     time of the commit; for each batch its tenant, samples, barrier, lengths and checksum
 * marks     a byte for each batch, overwritten once it is settled
 * </pre>
 *
 * <p>Marks are written in place, so that recording progress takes no room on a full disk.
 */
final class FlushFile {
  static final String COMMITTED = ".flush";
  static final String UNCOMMITTED = ".partial";
  static final String DAMAGED = ".damaged";
  static final int HEADER_BYTES = 28;

  private static final int MAGIC = 0x51524957; // "WIRQ"
  private static final int VERSION = 1;
  private static final int SIGNATURE_BYTES = 8;
  // Any other value means pending, so a damaged mark repeats a batch and does not lose it.
  private static final byte[] SETTLED = {(byte) 0xd5};

  /** The batches of a file that are not yet settled, in order. */
  record Contents(long committedMillis, int batches, List<QueuedBatch> pending) {}

  private FlushFile() {}

  static String name(long flushId, String suffix) {
    return Strings.padStart(Long.toString(flushId), 19, '0') + suffix;
  }

  /** Returns -1 for a file that is not the queue's. */
  static long idOf(String name) {
    return name.matches("[0-8]\\d{18}\\.[a-z]+") ? Long.parseLong(name.substring(0, 19)) : -1;
  }

  static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  static void addEntry(ByteWriter entries, Batch batch, byte[] payload, int length) {
    entries.putString(batch.tenant());
    entries.putVarint(batch.samples());
    entries.putBoolean(batch.barrier());
    entries.putVarint(batch.bodyBytes());
    entries.putVarint(length);
    entries.putInt(checksum(payload, length));
  }

  /** Completes a file whose payloads end at {@code position}, and returns its size. */
  static long complete(
      DiskFile file, long position, ByteWriter entries, int batches, long nowMillis)
      throws IOException {
    ByteWriter index = new ByteWriter();
    index.putLong(nowMillis);
    index.putVarint(batches);
    index.put(entries.array(), 0, entries.size());

    ByteWriter header = new ByteWriter(HEADER_BYTES);
    header.putInt(MAGIC);
    header.putInt(VERSION);
    header.putInt(checksum(header.array(), SIGNATURE_BYTES));
    header.putLong(position);
    header.putInt(index.size());
    header.putInt(checksum(index.array(), index.size()));

    index.put(new byte[batches]);
    file.write(position, index.array(), 0, index.size());
    file.write(0, header.array(), 0, HEADER_BYTES);
    return position + index.size();
  }

  /** Throws {@link MalformedException} if the file is damaged. */
  static Contents readIndex(DiskFile file, long flushId, String path) throws IOException {
    ByteReader header = new ByteReader(read(file, 0, HEADER_BYTES));
    checkSignature(header, path);
    long indexPosition = header.getLong();
    int indexBytes = header.getInt();
    ByteReader index =
        new ByteReader(readChecked(file, indexPosition, indexBytes, header.getInt()));

    long committedMillis = index.getLong();
    int batches = index.getLength();
    long marksPosition = indexPosition + indexBytes;
    byte[] marks = read(file, marksPosition, batches);
    List<QueuedBatch> pending = new ArrayList<>();
    long position = HEADER_BYTES;
    for (int i = 0; i < batches; i++) {
      Batch batch =
          new Batch(
              index.getString(),
              (int) index.getVarint(),
              index.getBoolean(),
              (int) index.getVarint());
      int length = (int) index.getVarint();
      int checksum = index.getInt();
      if (marks[i] != SETTLED[0]) {
        pending.add(new QueuedBatch(flushId, batch, position, length, checksum, marksPosition + i));
      }
      position += length;
    }
    return new Contents(committedMillis, batches, pending);
  }

  /** Throws {@link MalformedException} if the batch is damaged. */
  static byte[] readPayload(DiskFile file, QueuedBatch batch) throws IOException {
    return readChecked(file, batch.position(), batch.length(), batch.checksum());
  }

  static void markSettled(DiskFile file, QueuedBatch batch) throws IOException {
    file.write(batch.markPosition(), SETTLED, 0, 1);
  }

  private static void checkSignature(ByteReader header, String path) throws IOException {
    int magic = header.getInt();
    int version = header.getInt();
    if (magic != MAGIC || header.getInt() != checksum(header.array(), SIGNATURE_BYTES)) {
      throw new MalformedException("its header is not a queue file's");
    }
    if (version != VERSION) {
      throw new IOException(
          path + " has format " + version + ", from a newer Weir; let that one empty the queue");
    }
  }

  private static byte[] readChecked(DiskFile file, long position, int length, int checksum)
      throws IOException {
    byte[] bytes = read(file, position, length);
    if (checksum(bytes, length) != checksum) {
      throw new MalformedException("the checksum fails at byte " + position);
    }
    return bytes;
  }

  private static byte[] read(DiskFile file, long position, int length) throws IOException {
    if (position < 0 || length < 0 || position > file.size() - length) {
      throw new MalformedException("it is cut short at byte " + file.size());
    }
    byte[] bytes = length == 0 ? Bytes.EMPTY : new byte[length];
    file.read(position, bytes, 0, length);
    return bytes;
  }
}
