package dev.weir.aggregator.cold;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import net.openhft.chronicle.map.ChronicleMap;
import org.jspecify.annotations.Nullable;

/** One map file of a fixed size. Rows are added and replaced, and only ever removed all at once. */
final class MapGeneration implements AutoCloseable {
  // Keys spread unevenly over segments, and a segment that overflows has to grow the file.
  private static final double MAX_LOAD = 0.75;
  private static final int ENTRY_OVERHEAD_BYTES = Long.BYTES + 4 + MapFiles.CHUNK_BYTES;

  final long number;
  final Path file;
  final int segments;
  private final ChronicleMap<byte[], ByteBuffer> map;
  private final long firstPutMillis;
  private long lastPutMillis;
  private volatile int rows;
  private int lastOrdinal;
  // Never lowered, so it allows for the holes that replaced values leave.
  private long usedBytes;
  private boolean dirty;
  private Manifest.@Nullable Entry synced;

  private MapGeneration(
      long number, Path file, int segments, ChronicleMap<byte[], ByteBuffer> map, long nowMillis) {
    this.number = number;
    this.file = file;
    this.segments = segments;
    this.map = map;
    this.firstPutMillis = nowMillis;
    this.lastPutMillis = nowMillis;
  }

  static MapGeneration create(long number, Path file, int segments, long nowMillis)
      throws IOException {
    return new MapGeneration(number, file, segments, MapFiles.create(file, segments), nowMillis);
  }

  /** Follow with {@link #takeStock}. */
  static MapGeneration recover(Manifest.Entry entry, Path file) throws IOException {
    var map = MapFiles.recover(file, entry.segments());
    var generation =
        new MapGeneration(entry.number(), file, entry.segments(), map, entry.firstPutMillis());
    generation.lastPutMillis = entry.lastPutMillis();
    generation.synced = entry;
    return generation;
  }

  /** What is wrong with a recovered file. */
  record Faults(int missingRows, int damagedRows) {}

  /** Counts the rows, and holds them against what the manifest says was synced. */
  Faults takeStock(Manifest.Entry entry) {
    var found =
        new Object() {
          int all;
          int synced;
          int damaged;
        };
    lastOrdinal = entry.lastOrdinal();
    forEach(
        row -> {
          found.all++;
          usedBytes += ENTRY_OVERHEAD_BYTES + row.stored.limit();
          if (row.ordinal() > 0 && row.ordinal() <= entry.lastOrdinal()) {
            found.synced++;
            found.damaged += row.isSound() ? 0 : 1;
          } else {
            // Put since the last sync, so recovery will put it again.
            lastOrdinal = Math.max(lastOrdinal, row.isSound() ? row.ordinal() : 0);
          }
        });
    rows = found.all;
    return new Faults(Math.max(0, entry.rows() - found.synced), found.damaged);
  }

  /** Fills in the value of the row's key, if there is one. */
  boolean find(StoredRow row) {
    ByteBuffer found = map.getUsing(row.key, row.stored);
    if (found != null) {
      row.stored = found;
    }
    return found != null;
  }

  boolean contains(StoredRow row) {
    return map.containsKey(row.key);
  }

  /** The row is valid during the call only. */
  void forEach(Consumer<StoredRow> action) {
    StoredRow row = new StoredRow();
    map.forEachEntry(
        entry -> {
          System.arraycopy(entry.key().get(), 0, row.key, 0, Long.BYTES);
          row.stored = entry.value().getUsing(row.stored);
          action.accept(row);
        });
  }

  boolean hasRoomFor(int valueBytes) {
    long bytes = usedBytes + ENTRY_OVERHEAD_BYTES + StoredRow.HEADER_BYTES + valueBytes;
    return rows < MAX_LOAD * segments * MapFiles.ROWS_PER_SEGMENT
        && bytes < MAX_LOAD * segments * MapFiles.SEGMENT_BYTES;
  }

  /** Puts a value under the row's key. */
  void put(StoredRow row, byte[] value, int offset, int length, long nowMillis) {
    boolean replaces = find(row);
    boolean keepsOrdinal = replaces && row.ordinal() > 0 && row.ordinal() <= lastOrdinal;
    if (!replaces || length > row.valueLength()) {
      usedBytes += ENTRY_OVERHEAD_BYTES + StoredRow.HEADER_BYTES + length;
    }
    row.setValue(keepsOrdinal ? row.ordinal() : ++lastOrdinal, value, offset, length);
    map.put(row.key, row.stored);
    rows = replaces ? rows : rows + 1;
    lastPutMillis = Math.max(lastPutMillis, nowMillis);
    dirty = true;
  }

  /** Has the next sync count the rows afresh, so that a loss is reported once. */
  void acceptLosses() {
    dirty = true;
  }

  /** Returns whether there was anything to sync. */
  boolean sync() throws IOException {
    if (!dirty) {
      return false;
    }
    Manifest.force(file);
    synced =
        new Manifest.Entry(
            number,
            segments,
            Files.size(file),
            MapFiles.headerChecksum(file),
            rows,
            lastOrdinal,
            firstPutMillis,
            lastPutMillis);
    dirty = false;
    return true;
  }

  /** Null before the first sync. */
  Manifest.@Nullable Entry synced() {
    return synced;
  }

  int rows() {
    return rows;
  }

  long firstPutMillis() {
    return firstPutMillis;
  }

  long lastPutMillis() {
    return lastPutMillis;
  }

  /** How many segments a successor needs to take twice what this one holds. */
  int segmentsForTwice() {
    double filled =
        Math.max(
            (double) usedBytes / MapFiles.SEGMENT_BYTES, (double) rows / MapFiles.ROWS_PER_SEGMENT);
    return (int) Math.ceil(2 * filled / MAX_LOAD);
  }

  @Override
  public void close() {
    map.close();
  }
}
