package dev.weir.aggregator.checkpoint;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.DiskFile;
import dev.weir.aggregator.poison.internal.PoisonGuard;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.internal.UnreadableException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A directory of checkpoints, each named by the log position that it covers. A file is a magic
 * number, the version, that position, the content, and a CRC-32C of all these.
 */
public final class CheckpointFiles {
  private static final Logger LOG = LoggerFactory.getLogger(CheckpointFiles.class);
  private static final int MAGIC = 0x504b4357; // "WCKP"
  private static final int VERSION = 2;
  private static final int HEADER_BYTES = 16;
  private static final int BUFFER_BYTES = 256 << 10;
  private static final Pattern NAME = Pattern.compile("\\d{19}\\.checkpoint");
  private static final String UNFINISHED = "unfinished";

  /** Writes a checkpoint's content. */
  @FunctionalInterface
  public interface Saver {
    void save(OutputStream out) throws IOException;
  }

  /** Reads a checkpoint's content, which has been checked. */
  @FunctionalInterface
  public interface Loader {
    void load(InputStream in) throws IOException;
  }

  private final Disk disk;
  private final @Nullable PoisonGuard guard;

  public CheckpointFiles(Disk disk) {
    this(disk, null);
  }

  /** With a guard, one whose loading kills the process twice is taken for damaged. */
  public CheckpointFiles(Disk disk, @Nullable PoisonGuard guard) {
    this.guard = guard;
    this.disk = disk;
  }

  /** Loads the newest intact checkpoint and returns its position. Damaged ones are kept aside. */
  public OptionalLong loadNewest(Loader loader) throws IOException {
    List<String> names = names();
    for (int i = names.size() - 1; i >= 0; i--) {
      String name = names.get(i);
      String fault = "is damaged";
      try (DiskFile file = disk.open(name)) {
        if (isIntact(file)) {
          long position = readHeader(file, name);
          InputStream content = new FileInput(file, HEADER_BYTES, file.size() - Integer.BYTES);
          if (load(position, loader, new BufferedInputStream(content, BUFFER_BYTES))) {
            return OptionalLong.of(position);
          }
          fault = "killed this aggregator twice, perhaps because the heap is now smaller,";
        }
      }
      disk.rename(name, name + ".damaged");
      LOG.error(
          "Checkpoint {} {} and is kept as {}; {}",
          disk.describe(name),
          fault,
          name + ".damaged",
          i > 0 ? "falling back to the one before it" : "there is none before it");
    }
    return OptionalLong.empty();
  }

  /** Writes a checkpoint durably and returns its size in bytes. */
  public long write(long position, Saver saver) throws IOException {
    long size = prepare(position, saver);
    commit(position);
    return size;
  }

  /** The first half of {@link #write}, which needs the state and does not wait for the device. */
  long prepare(long position, Saver saver) throws IOException {
    long size;
    try (DiskFile file = disk.open(UNFINISHED)) {
      file.truncate(0);
      CheckedOutputStream checked = new CheckedOutputStream(new FileOutput(file), new CRC32C());
      OutputStream out = new BufferedOutputStream(checked, BUFFER_BYTES);
      ByteWriter fields = new ByteWriter();
      fields.putInt(MAGIC);
      fields.putInt(VERSION);
      fields.putLong(position);
      out.write(fields.toArray());
      saver.save(out);
      out.flush();
      fields.clear();
      fields.putInt((int) checked.getChecksum().getValue());
      checked.write(fields.toArray());
      size = file.size();
    } catch (IOException e) {
      disk.delete(UNFINISHED);
      throw e;
    }
    return size;
  }

  /** The second half, for any thread. */
  void commit(long position) throws IOException {
    try (DiskFile file = disk.open(UNFINISHED)) {
      file.sync();
    } catch (IOException e) {
      disk.delete(UNFINISHED);
      throw e;
    }
    disk.rename(UNFINISHED, name(position));
    disk.sync();
  }

  public void deleteBefore(long position) throws IOException {
    for (String name : names()) {
      if (name.compareTo(name(position)) < 0) {
        disk.delete(name);
      }
    }
    // What only those checkpoints needed is deleted next, so they must not come back.
    disk.sync();
  }

  private boolean load(long position, Loader loader, InputStream content) throws IOException {
    if (guard == null) {
      loader.load(content);
      return true;
    }
    boolean admitted = guard.admitCheckpoint(position);
    try {
      if (admitted) {
        loader.load(content);
      }
    } catch (UnreadableException | RuntimeException | VirtualMachineError fault) {
      guard.failed(fault);
      throw fault;
    }
    guard.end();
    return admitted;
  }

  private List<String> names() throws IOException {
    return disk.list().stream().filter(NAME.asMatchPredicate()).toList();
  }

  private static String name(long position) {
    return String.format(Locale.ROOT, "%019d.checkpoint", position);
  }

  private static boolean isIntact(DiskFile file) throws IOException {
    long checkedBytes = file.size() - Integer.BYTES;
    if (checkedBytes < HEADER_BYTES) {
      return false;
    }
    CheckedInputStream in =
        new CheckedInputStream(new FileInput(file, 0, checkedBytes), new CRC32C());
    in.transferTo(OutputStream.nullOutputStream());
    return fields(file, checkedBytes, Integer.BYTES).getInt() == (int) in.getChecksum().getValue()
        && fields(file, 0, Integer.BYTES).getInt() == MAGIC;
  }

  private long readHeader(DiskFile file, String name) throws IOException {
    ByteReader header = fields(file, Integer.BYTES, HEADER_BYTES - Integer.BYTES);
    int version = header.getInt();
    if (version < 1 || version > VERSION) {
      throw new IOException(
          disk.describe(name)
              + " has format version "
              + version
              + "; run the newer Weir that wrote it");
    }
    return header.getLong();
  }

  private static ByteReader fields(DiskFile file, long position, int length) throws IOException {
    byte[] bytes = new byte[length];
    file.read(position, bytes, 0, length);
    return new ByteReader(bytes);
  }
}
