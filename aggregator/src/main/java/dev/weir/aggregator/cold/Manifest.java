package dev.weir.aggregator.cold;

import static java.nio.file.StandardOpenOption.READ;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** The list of generations as of the last sync, by which a missing file or row is noticed. */
final class Manifest {
  private static final int MAGIC = 0x43524957; // "WIRC"
  private static final int VERSION = 1;

  /**
   * One generation.
   *
   * @param rows how many rows it has
   * @param lastOrdinal the highest number given to one of them
   */
  record Entry(
      long number,
      int segments,
      long fileBytes,
      int headerChecksum,
      int rows,
      int lastOrdinal,
      long firstPutMillis,
      long lastPutMillis) {}

  private Manifest() {}

  /** Oldest first. Throws {@link MalformedException} if the file is damaged. */
  static List<Entry> read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    int length = bytes.length - Integer.BYTES;
    if (length < 0 || Bytes.getInt(bytes, length) != checksum(bytes, length)) {
      throw new MalformedException("its checksum fails");
    }
    ByteReader in = new ByteReader(bytes, 0, length);
    if (in.getInt() != MAGIC) {
      throw new MalformedException("it is not a list of idle rows");
    }
    int version = in.getInt();
    if (version != VERSION) {
      throw new IOException(file + " has format " + version + ", from a newer Weir");
    }
    List<Entry> entries = new ArrayList<>();
    while (in.remaining() > 0) {
      entries.add(
          new Entry(
              in.getLong(),
              in.getInt(),
              in.getLong(),
              in.getInt(),
              in.getInt(),
              in.getInt(),
              in.getLong(),
              in.getLong()));
    }
    return entries;
  }

  static void write(Path file, List<Entry> entries) throws IOException {
    ByteWriter out = new ByteWriter();
    out.putInt(MAGIC);
    out.putInt(VERSION);
    for (Entry entry : entries) {
      out.putLong(entry.number());
      out.putInt(entry.segments());
      out.putLong(entry.fileBytes());
      out.putInt(entry.headerChecksum());
      out.putInt(entry.rows());
      out.putInt(entry.lastOrdinal());
      out.putLong(entry.firstPutMillis());
      out.putLong(entry.lastPutMillis());
    }
    out.putInt(checksum(out.array(), out.size()));
    Path draft = Files.write(Path.of(file + ".partial"), out.toArray());
    force(draft);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    force(file.toAbsolutePath().resolveSibling("."));
  }

  /** Syncs a directory or a file, with what was written to it through a mapping. */
  static void force(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, READ)) {
      channel.force(true);
    }
  }

  static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
