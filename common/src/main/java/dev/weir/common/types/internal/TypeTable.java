package dev.weir.common.types.internal;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One process's {@link MetricType}s. Safe on any thread; reading takes no lock and allocates
 * nothing. Changes are numbered, so that another process can be sent just those that it lacks.
 */
public final class TypeTable {
  private static final long MOST_BYTES = 64L << 20;
  private static final int HEAP_SHARE = 64;
  private static final int FEWEST_CELLS = 64;

  private record Cell(MetricType entry, long change) {}

  private final long maxBytes;
  // Open addressing, at most half full. Entries leave only when the whole array is replaced.
  private volatile AtomicReferenceArray<Cell> cells = new AtomicReferenceArray<>(FEWEST_CELLS);
  private volatile long changes;
  private int size;
  private long bytes;

  /** A table with its share of the heap. */
  public TypeTable() {
    this(Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE));
  }

  TypeTable(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** The number of the latest change; 0 while the table is empty. */
  public long changes() {
    return changes;
  }

  public @Nullable MetricType find(long tenant, long name) {
    AtomicReferenceArray<Cell> current = cells;
    for (int at = MetricType.hashOf(tenant, name); ; at++) {
      Cell cell = current.get(at & (current.length() - 1));
      if (cell == null || (cell.entry.name() == name && cell.entry.tenant() == tenant)) {
        return cell == null ? null : cell.entry;
      }
    }
  }

  /** Keeps the entry, unless one that outranks it is there. */
  public synchronized void offer(MetricType entry) {
    MetricType known = find(entry.tenant(), entry.name());
    if (known != null && !entry.outranks(known)) {
      return;
    }
    boolean same = known != null && known.type() == entry.type();
    place(
        new Cell(known != null && same ? entry.since(known.sinceMillis()) : entry, ++changes),
        cells);
    size += known == null ? 1 : 0;
    bytes += entry.heldBytes() - (known == null ? 0 : known.heldBytes());
    if (bytes > maxBytes) {
      forgetSome();
    } else if (2 * size > cells.length()) {
      rebuild(all().toList());
    }
  }

  /**
   * Writes the entries that changed after a number, oldest first, until {@code out} is so large.
   * Returns the number to go on from.
   */
  public synchronized long writeChanges(long after, int enoughBytes, ByteWriter out) {
    if (after == changes) {
      return after;
    }
    List<Cell> changed =
        all().filter(cell -> cell.change > after).sorted(comparingLong(Cell::change)).toList();
    for (Cell cell : changed) {
      cell.entry.write(out);
      if (out.size() >= enoughBytes) {
        return cell.change;
      }
    }
    return changes;
  }

  /**
   * Takes in what {@link #writeChanges} wrote.
   *
   * @param guessedUntilMillis until when this process may have gone by other types; 0 if never
   */
  public void merge(ByteReader in, long guessedUntilMillis) {
    while (in.remaining() > 0) {
      MetricType entry = MetricType.read(in);
      offer(entry.since(Math.max(entry.sinceMillis(), guessedUntilMillis)));
    }
  }

  /** The oldest go, of the tenant that has most, so that a flood costs only its own sender. */
  private void forgetSome() {
    List<Cell> oldestFirst = all().sorted(comparingLong(cell -> cell.entry.heardMillis())).toList();
    List<List<Cell>> largestFirst =
        oldestFirst.stream().collect(groupingBy(cell -> cell.entry.tenant())).values().stream()
            .sorted(comparingLong(ofTenant -> -bytesOf(ofTenant)))
            .toList();
    Set<Long> forgotten = new HashSet<>();
    for (List<Cell> ofTenant : largestFirst) {
      for (int i = 0; i < (ofTenant.size() + 1) / 2 && bytes > maxBytes - maxBytes / 8; i++) {
        forgotten.add(ofTenant.get(i).change);
        bytes -= ofTenant.get(i).entry.heldBytes();
      }
    }
    rebuild(oldestFirst.stream().filter(cell -> !forgotten.contains(cell.change)).toList());
  }

  private void rebuild(List<Cell> kept) {
    size = kept.size();
    var next =
        new AtomicReferenceArray<Cell>(Math.max(FEWEST_CELLS, 4 * Integer.highestOneBit(size)));
    kept.forEach(cell -> place(cell, next));
    cells = next;
  }

  private Stream<Cell> all() {
    return IntStream.range(0, cells.length()).mapToObj(cells::get).filter(Objects::nonNull);
  }

  private static long bytesOf(List<Cell> some) {
    return some.stream().mapToLong(cell -> cell.entry.heldBytes()).sum();
  }

  private static void place(Cell cell, AtomicReferenceArray<Cell> into) {
    MetricType entry = cell.entry;
    for (int at = MetricType.hashOf(entry.tenant(), entry.name()); ; at++) {
      Cell there = into.get(at & (into.length() - 1));
      if (there == null
          || (there.entry.name() == entry.name() && there.entry.tenant() == entry.tenant())) {
        into.set(at & (into.length() - 1), cell);
        return;
      }
    }
  }
}
