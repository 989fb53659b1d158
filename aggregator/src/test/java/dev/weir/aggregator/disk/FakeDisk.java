package dev.weir.aggregator.disk;

import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** A disk in memory that can fill up, crash at any write, and lose what was not synced. */
public final class FakeDisk implements Disk {
  /** The process died. An Error, so that no handler in the product gets to tidy up. */
  public static final class Crash extends Error {
    private static final long serialVersionUID = 1;
  }

  private static final class Device {
    long changesUntilCrash = Long.MAX_VALUE;
    boolean full;
    long totalBytes = Long.MAX_VALUE;
    FakeDisk root;

    long usableBytes() {
      return totalBytes == Long.MAX_VALUE ? totalBytes : Math.max(0, totalBytes - root.bytesUsed());
    }

    boolean crashesNow() {
      return --changesUntilCrash == 0;
    }

    void change() {
      if (crashesNow()) {
        throw new Crash();
      }
    }
  }

  private final Device device;
  private final Map<String, FakeDisk> directories = new TreeMap<>();
  private Map<String, File> files = new TreeMap<>();
  private Map<String, File> syncedFiles = new TreeMap<>();

  private boolean skipSyncs;

  public FakeDisk() {
    this(new Device());
    device.root = this;
  }

  private FakeDisk(Device device) {
    this.device = device;
  }

  /** The n-th write, sync, rename or deletion from now throws {@link Crash}; 0 for never. */
  public void crashAtChange(long n) {
    device.changesUntilCrash = n == 0 ? Long.MAX_VALUE : n;
  }

  /** While full, a write that would grow a file gets halfway and fails. */
  public void full(boolean full) {
    device.full = full;
  }

  /** Gives the volume a size. Unlike {@link #full}, it can be seen coming. */
  public void resize(long totalBytes) {
    device.totalBytes = totalBytes;
  }

  @Override
  public long totalBytes() {
    return device.totalBytes;
  }

  @Override
  public long usableBytes() {
    return device.usableBytes();
  }

  /** Replaces all that is here with a copy of the other's files, as a volume snapshot does. */
  public synchronized FakeDisk copyFrom(FakeDisk other) {
    files = new TreeMap<>();
    other.files.forEach((name, file) -> files.put(name, new File(file)));
    syncedFiles = new TreeMap<>(files);
    directories.clear();
    other.directories.forEach((name, each) -> directory(name).copyFrom(each));
    return this;
  }

  /** Makes syncing this directory's files do nothing, as in a product that forgot to. */
  public void skipSyncs(boolean skip) {
    skipSyncs = skip;
  }

  /** Unsynced names may be lost, and any tail of the unsynced bytes. */
  public synchronized void losePower(Random random) {
    if (random.nextBoolean()) {
      files = new TreeMap<>(syncedFiles);
    }
    syncedFiles = new TreeMap<>(files);
    files.values().forEach(file -> file.losePower(random));
    directories.values().forEach(directory -> directory.losePower(random));
  }

  public synchronized long bytesUsed() {
    return files.values().stream().mapToLong(File::size).sum()
        + directories.values().stream().mapToLong(FakeDisk::bytesUsed).sum();
  }

  /** Inverts one byte, as a failing disk might. */
  public synchronized void damage(String name, int position) {
    files.get(name).bytes[position] ^= (byte) 0xff;
  }

  @Override
  public synchronized FakeDisk directory(String name) {
    return directories.computeIfAbsent(name, unused -> new FakeDisk(device));
  }

  @Override
  public synchronized DiskFile open(String name) {
    return files.computeIfAbsent(name, unused -> new File());
  }

  @Override
  public synchronized List<String> list() {
    var names = new TreeMap<String, Object>(files);
    names.putAll(directories);
    return List.copyOf(names.keySet());
  }

  @Override
  public synchronized void rename(String from, String to) {
    device.change();
    if (directories.containsKey(from)) {
      directories.put(to, directories.remove(from));
    } else {
      files.put(to, files.remove(from));
    }
  }

  @Override
  public synchronized void delete(String name) {
    device.change();
    files.remove(name);
    directories.remove(name);
  }

  @Override
  public synchronized void sync() {
    device.change();
    syncedFiles = new TreeMap<>(files);
  }

  @Override
  public String describe(String name) {
    return name;
  }

  private final class File implements DiskFile {
    private byte[] bytes = new byte[64];
    private int size;
    private int syncedSize;
    // What a power cut brings back, once synced bytes have been overwritten or cut off.
    private byte[] syncedBytes;

    File() {}

    File(File other) {
      bytes = other.bytes.clone();
      size = other.size;
      syncedSize = size;
    }

    @Override
    public synchronized long size() {
      return size;
    }

    @Override
    public synchronized void read(long position, byte[] into, int offset, int length)
        throws IOException {
      if (position + length > size) {
        throw new EOFException();
      }
      System.arraycopy(bytes, (int) position, into, offset, length);
    }

    @Override
    public synchronized void write(long position, byte[] from, int offset, int length)
        throws IOException {
      boolean crashes = device.crashesNow();
      boolean noRoom = position + length - size > (device.full ? 0 : device.usableBytes());
      int written = crashes || noRoom ? length / 2 : length;
      touch(position);
      int end = (int) position + written;
      if (end > bytes.length) {
        bytes = Arrays.copyOf(bytes, 2 * end);
      }
      System.arraycopy(from, offset, bytes, (int) position, written);
      size = Math.max(size, end);
      if (crashes) {
        throw new Crash();
      } else if (noRoom) {
        throw new IOException("No space left on device");
      }
    }

    @Override
    public synchronized void truncate(long to) {
      device.change();
      if (to < size) {
        touch(to);
        Arrays.fill(bytes, (int) to, size, (byte) 0);
        size = (int) to;
      }
    }

    @Override
    public synchronized void sync() {
      device.change();
      if (!skipSyncs) {
        syncedSize = size;
        syncedBytes = null;
      }
    }

    @Override
    public void close() {}

    private void touch(long position) {
      if (position < syncedSize && syncedBytes == null) {
        syncedBytes = Arrays.copyOf(bytes, syncedSize);
      }
    }

    private synchronized void losePower(Random random) {
      if (syncedBytes != null && random.nextBoolean()) {
        bytes = syncedBytes;
        size = syncedSize;
      } else if (size > syncedSize) {
        size =
            random.nextBoolean() ? syncedSize : syncedSize + random.nextInt(size - syncedSize + 1);
        Arrays.fill(bytes, size, bytes.length, (byte) 0);
      }
      syncedSize = size;
      syncedBytes = null;
    }
  }
}
