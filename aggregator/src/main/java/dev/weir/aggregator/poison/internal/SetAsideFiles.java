package dev.weir.aggregator.poison.internal;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.MalformedException;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;

/**
 * The records that were set aside, each in a file named by its hash. A file is a version, whether
 * the record is a frame alone (1 byte), and the record as the log or the spool had it.
 */
public final class SetAsideFiles {
  public static final String DIRECTORY = "set-aside";

  private static final String SUFFIX = ".record";
  private static final int VERSION = 1;
  // Past these, a file holds only the start of its record.
  private static final int MAX_WHOLE_FILES = 16;
  private static final int VOLUME_DIVISOR = 8;
  private static final int START_BYTES = 256;

  private final Disk dataDir;

  public SetAsideFiles(Disk dataDir) {
    this.dataDir = dataDir;
  }

  /** Reads a file's head, and returns whether a frame follows without a record's header. */
  public static boolean readHead(ByteReader in) {
    int version = in.getByte();
    if (version != VERSION) {
      throw new MalformedException("it has format version " + version);
    }
    return in.getBoolean();
  }

  public List<String> names() throws IOException {
    return dataDir.list().contains(DIRECTORY)
        ? dataDir.directory(DIRECTORY).list().stream()
            .filter(name -> name.endsWith(SUFFIX))
            .toList()
        : List.of();
  }

  static String name(long hash) {
    return HexFormat.of().toHexDigits(hash) + SUFFIX;
  }

  /** Returns the file as an operator would look for it. */
  String write(long hash, boolean frameAlone, byte[] bytes, int offset, int length)
      throws IOException {
    boolean whole =
        names().size() < MAX_WHOLE_FILES && length < dataDir.usableBytes() / VOLUME_DIVISOR;
    byte[] head = {VERSION, (byte) (frameAlone ? 1 : 0)};
    Disk directory = dataDir.directory(DIRECTORY);
    try (DiskFile file = directory.open(name(hash))) {
      file.write(0, head, 0, head.length);
      file.write(head.length, bytes, offset, whole ? length : Math.min(length, START_BYTES));
      file.sync();
    }
    directory.sync();
    return directory.describe(name(hash));
  }
}
