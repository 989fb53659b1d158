package dev.weir.aggregator.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real directory. */
public final class FileDisk implements Disk, Closeable {
  // The JDK copies through a direct buffer as large as the call, and keeps it for the thread.
  private static final int MAX_CALL_BYTES = 256 << 10;

  private final Path path;
  private final @Nullable FileChannel lock;

  private FileDisk(Path path, @Nullable FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Creates the directory if need be, and keeps every other process out of it until closed. */
  public static FileDisk open(Path dataDir) throws IOException {
    Files.createDirectories(dataDir);
    FileChannel lock = FileChannel.open(dataDir.resolve("lock"), CREATE, WRITE);
    if (!tryLock(lock)) {
      lock.close();
      throw new IOException(
          "another Weir process is using "
              + dataDir
              + "; stop it, or give each process its own data_dir");
    }
    return new FileDisk(dataDir, lock);
  }

  @Override
  public Disk directory(String name) throws IOException {
    Path child = Files.createDirectories(path.resolve(name));
    sync();
    return new FileDisk(child, null);
  }

  @Override
  public DiskFile open(String name) throws IOException {
    return new ChannelFile(FileChannel.open(path.resolve(name), CREATE, READ, WRITE));
  }

  @Override
  public List<String> list() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.map(file -> String.valueOf(file.getFileName())).sorted().toList();
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    Files.move(path.resolve(from), path.resolve(to), StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void delete(String name) throws IOException {
    Files.deleteIfExists(path.resolve(name));
  }

  @Override
  public void sync() throws IOException {
    try (FileChannel directory = FileChannel.open(path, READ)) {
      directory.force(true);
    }
  }

  @Override
  public String describe(String name) {
    return path.resolve(name).toString();
  }

  @Override
  public long totalBytes() {
    // Some file systems give no size.
    long total = path.toFile().getTotalSpace();
    return total > 0 ? total : Long.MAX_VALUE;
  }

  @Override
  public long usableBytes() {
    long usable = path.toFile().getUsableSpace();
    return usable > 0 || totalBytes() < Long.MAX_VALUE ? usable : Long.MAX_VALUE;
  }

  @Override
  public void close() throws IOException {
    if (lock != null) {
      lock.close();
    }
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return false;
    }
  }

  private record ChannelFile(FileChannel channel) implements DiskFile {
    @Override
    public long size() throws IOException {
      return channel.size();
    }

    @Override
    public void read(long position, byte[] into, int offset, int length) throws IOException {
      for (int done = 0; done < length; ) {
        int read = channel.read(piece(into, offset + done, length - done), position + done);
        if (read < 0) {
          throw new EOFException("the file ends before byte " + (position + length));
        }
        done += read;
      }
    }

    @Override
    public void write(long position, byte[] from, int offset, int length) throws IOException {
      for (int done = 0; done < length; ) {
        done += channel.write(piece(from, offset + done, length - done), position + done);
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      channel.truncate(size);
    }

    @Override
    public void sync() throws IOException {
      channel.force(false);
    }

    @Override
    public void close() throws IOException {
      channel.close();
    }

    private static ByteBuffer piece(byte[] bytes, int offset, int length) {
      return ByteBuffer.wrap(bytes, offset, Math.min(length, MAX_CALL_BYTES));
    }
  }
}
