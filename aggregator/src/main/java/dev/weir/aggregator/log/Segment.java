package dev.weir.aggregator.log;

import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.io.IOException;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * The format of a log's files.
 *
 * <p>A file is named by the position of its first record, and starts with a magic number, the
 * version and the version's complement. A record is its length, a check of the length and the
 * position, the payload's CRC-32C, and the payload. The first check lets a reader find the next
 * record after damage, and keeps bytes inside a payload from passing for one.
 */
final class Segment {
  static final int HEADER_BYTES = 8;
  static final int RECORD_HEADER_BYTES = 12;
  static final Pattern NAME = Pattern.compile("\\d{19}\\.log");

  private static final int MAGIC = 0x474f4c57; // "WLOG"
  // Version 2 has further kinds of records, and is otherwise the same.
  private static final int VERSION = 2;

  private Segment() {}

  static String name(long base) {
    return String.format(Locale.ROOT, "%019d.log", base);
  }

  static long base(String name) {
    return Long.parseLong(name.substring(0, name.indexOf('.')));
  }

  static void writeHeader(DiskFile file) throws IOException {
    byte[] header = new byte[HEADER_BYTES];
    Bytes.setInt(header, 0, MAGIC);
    Bytes.setU16(header, 4, VERSION);
    Bytes.setU16(header, 6, ~VERSION);
    file.write(0, header, 0, header.length);
  }

  /**
   * Refuses a later version's file. A damaged header is let through: records check themselves.
   * Returns whether it is of an earlier version.
   */
  static boolean checkVersion(DiskFile file, String description) throws IOException {
    if (file.size() < HEADER_BYTES) {
      return false;
    }
    byte[] header = new byte[HEADER_BYTES];
    file.read(0, header, 0, header.length);
    int version = Bytes.getU16(header, 4);
    boolean intact =
        Bytes.getInt(header, 0) == MAGIC && (version ^ Bytes.getU16(header, 6)) == 0xffff;
    if (intact && version > VERSION) {
      throw new IOException(
          description + " has format version " + version + "; run the newer Weir that wrote it");
    }
    return intact && version < VERSION;
  }

  static int lengthCheck(long position, int length) {
    return (int) Hashes.combine(position + MAGIC, length);
  }

  static int checksum(CRC32C crc, byte[] bytes, int offset, int length) {
    crc.reset();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }
}
