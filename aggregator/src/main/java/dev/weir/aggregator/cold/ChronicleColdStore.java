package dev.weir.aggregator.cold;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Idle rows in generations of Chronicle Map files. A map cannot grow, so a new generation starts
 * when the newest is full or old, sized by what that one took. A lookup goes from newest to oldest,
 * and a generation is deleted whole once its last row has expired.
 *
 * <p>Until there is a row, there is no file and the library is not loaded.
 */
public final class ChronicleColdStore implements ColdStore {
  private static final Logger LOG = LoggerFactory.getLogger(ChronicleColdStore.class);
  private static final int GENERATIONS_PER_LIFETIME = 4;
  private static final int MAX_SEGMENTS = 256;
  private static final long MOST_KEPT_FREE_BYTES = 2L << 30;
  private static final int MAX_VALUE_BYTES = MapFiles.SEGMENT_BYTES / 2;
  // Recovery replays the recent past, when a row that has since expired was still in date.
  private static final long MAX_GRACE_MILLIS = 30 * 60_000;

  /** Says how many bytes may still be written under a directory. */
  @FunctionalInterface
  interface FreeSpace {
    long bytes(Path directory) throws IOException;
  }

  private final ColdDirectory directory;
  private final long forgetAfterMillis;
  private final FreeSpace freeSpace;
  private final AtomicBoolean lostRows = new AtomicBoolean();

  @SuppressWarnings("ThreadLocalUsage") // One store lasts as long as its process.
  private final ThreadLocal<StoredRow> scratch = ThreadLocal.withInitial(StoredRow::new);

  // Oldest first.
  private volatile List<MapGeneration> generations;
  private long lastNumber;
  private boolean manifestOutdated;

  ChronicleColdStore(Path dataDir, Duration forgetAfter, FreeSpace freeSpace) throws IOException {
    this.directory = new ColdDirectory(dataDir);
    this.forgetAfterMillis = forgetAfter.toMillis();
    this.freeSpace = freeSpace;
    GenerationLoader recovery = new GenerationLoader(directory);
    recovery.run();
    generations = List.copyOf(recovery.generations);
    lastNumber = recovery.lastNumber;
    lostRows.set(recovery.lostRows);
    manifestOutdated = recovery.lostRows;
  }

  /** The caller holds the data directory's lock. */
  public static ChronicleColdStore open(Path dataDir, Duration forgetAfter) throws IOException {
    return new ChronicleColdStore(dataDir, forgetAfter, ChronicleColdStore::spareBytes);
  }

  /** Idle rows stay for a day, so they must not be what has the aggregator refuse samples. */
  private static long spareBytes(Path directory) throws IOException {
    FileStore volume = Files.getFileStore(directory);
    return volume.getUsableSpace() - Math.min(volume.getTotalSpace() / 4, MOST_KEPT_FREE_BYTES);
  }

  @Override
  public boolean get(long key, ByteWriter into) {
    List<MapGeneration> all = generations;
    if (all.isEmpty()) {
      return false;
    }
    StoredRow row = scratch.get();
    row.setKey(key);
    for (int i = all.size() - 1; i >= 0; i--) {
      if (all.get(i).find(row)) {
        return copyIfSound(row, into);
      }
    }
    return false;
  }

  @Override
  public void put(long key, byte[] value, int offset, int length, long nowMillis)
      throws IOException {
    if (length > MAX_VALUE_BYTES) {
      throw new IOException("a row of " + length + " bytes is too large to keep on disk");
    }
    StoredRow row = scratch.get();
    row.setKey(key);
    MapGeneration newest = generations.isEmpty() ? null : generations.get(generations.size() - 1);
    if (newest == null) {
      newest = startGeneration(1, nowMillis);
    } else if (!newest.hasRoomFor(length)
        || nowMillis - newest.firstPutMillis() >= forgetAfterMillis / GENERATIONS_PER_LIFETIME) {
      newest = startGeneration(newest.segmentsForTwice(), nowMillis);
    }
    try {
      newest.put(row, value, offset, length, nowMillis);
    } catch (IllegalStateException segmentsOverflowed) {
      startGeneration(newest.segments, nowMillis).put(row, value, offset, length, nowMillis);
    }
  }

  @Override
  public void forEach(Visitor visitor) throws IOException {
    List<MapGeneration> all = generations;
    try {
      for (int i = 0; i < all.size(); i++) {
        List<MapGeneration> newer = all.subList(i + 1, all.size());
        all.get(i).forEach(row -> visitIfNewest(row, newer, visitor));
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  @Override
  public void sync() throws IOException {
    for (MapGeneration generation : generations) {
      manifestOutdated |= generation.sync();
    }
    if (manifestOutdated) {
      writeManifest(generations);
      manifestOutdated = false;
    }
  }

  @Override
  public void expire(long nowMillis) {
    long keepMillis = forgetAfterMillis + Math.min(forgetAfterMillis, MAX_GRACE_MILLIS);
    // Oldest first, so that an older value of a row never outlives a newer one.
    while (!generations.isEmpty() && nowMillis - generations.get(0).lastPutMillis() > keepMillis) {
      MapGeneration oldest = generations.get(0);
      List<MapGeneration> rest = List.copyOf(generations.subList(1, generations.size()));
      try {
        writeManifest(rest);
      } catch (IOException e) {
        // A full disk is when the space is needed most. At worst a restart finds the file missing.
        manifestOutdated = true;
      }
      generations = rest;
      oldest.close();
      try {
        Files.deleteIfExists(oldest.file);
      } catch (IOException e) {
        LOG.warn("Cannot delete {}, whose rows have expired: {}", oldest.file, e.toString());
      }
    }
  }

  @Override
  public boolean lostRows() {
    return lostRows.getAndSet(false);
  }

  /** A row that went idle again counts once in each generation that has it. */
  @Override
  public long size() {
    return generations.stream().mapToLong(MapGeneration::rows).sum();
  }

  @Override
  public void close() {
    List<MapGeneration> all = generations;
    generations = List.of();
    all.forEach(MapGeneration::close);
  }

  private boolean copyIfSound(StoredRow row, ByteWriter into) {
    if (!row.isSound()) {
      if (!lostRows.getAndSet(true)) {
        LOG.warn("A row in {} is damaged; its counter starts from a baseline.", directory.path);
      }
      return false;
    }
    into.clear();
    into.put(row.stored.array(), StoredRow.HEADER_BYTES, row.valueLength());
    return true;
  }

  private static void visitIfNewest(StoredRow row, List<MapGeneration> newer, Visitor visitor) {
    for (int i = 0; i < newer.size(); i++) {
      if (newer.get(i).contains(row)) {
        return;
      }
    }
    try {
      if (row.isSound()) {
        visitor.visit(
            Bytes.getLong(row.key, 0),
            row.stored.array(),
            StoredRow.HEADER_BYTES,
            row.valueLength());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private MapGeneration startGeneration(int wantedSegments, long nowMillis) throws IOException {
    Files.createDirectories(directory.path);
    // Leaves room for the file to double, as it may if its segments overflow, and for the log.
    long affordable = freeSpace.bytes(directory.path) / (4L * MapFiles.SEGMENT_BYTES);
    if (affordable < 1) {
      throw new IOException("too little free space for idle rows in " + directory.path);
    }
    if (!Files.exists(directory.manifest)) {
      // Otherwise a crash before the first sync would look like the loss of the manifest.
      writeManifest(generations);
    }
    int segments = (int) Math.max(1, Math.min(Math.min(wantedSegments, MAX_SEGMENTS), affordable));
    long number = ++lastNumber;
    MapGeneration started =
        MapGeneration.create(number, directory.mapFile(number), segments, nowMillis);
    generations = Stream.concat(generations.stream(), Stream.of(started)).toList();
    return started;
  }

  private void writeManifest(List<MapGeneration> listed) throws IOException {
    if (!listed.isEmpty()) {
      Manifest.force(directory.path);
    }
    Manifest.write(
        directory.manifest,
        listed.stream().map(MapGeneration::synced).filter(Objects::nonNull).toList());
  }
}
