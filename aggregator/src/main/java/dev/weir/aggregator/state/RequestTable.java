package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.ring.SlotSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Maps request ids to sets of slots. The sets come from rings, so there are few distinct ones, and
 * a request costs its id and an index.
 */
final class RequestTable {
  private final List<SlotSet> sets = new ArrayList<>();
  private final Map<SlotSet, Integer> setIndexes = new HashMap<>();
  // Open addressing; id 0 marks a free cell.
  private long[] ids = new long[16];
  private int[] setOf = new int[16];
  private int size;

  /** Passes on each entry that {@link #write} wrote. */
  static void read(ByteReader in, BiConsumer<Long, SlotSet> entries) {
    List<SlotSet> written = Codec.readList(in, SlotSet::read);
    for (long id = in.getLong(); id != 0; id = in.getLong()) {
      entries.accept(id, written.get((int) in.getVarint()));
    }
  }

  /** How many a table can take before it would be larger. */
  static long requestsWithin(long bytes) {
    return Long.highestOneBit(bytes / (Long.BYTES + Integer.BYTES)) / 4 * 3;
  }

  int size() {
    return size;
  }

  SlotSet get(long id) {
    int cell = cellOf(id);
    return ids[cell] == 0 ? SlotSet.NONE : sets.get(setOf[cell]);
  }

  void put(long id, SlotSet slots) {
    Integer index = setIndexes.get(slots);
    if (index == null) {
      index = sets.size();
      sets.add(slots);
      setIndexes.put(slots, index);
    }
    int cell = cellOf(id);
    setOf[cell] = index;
    if (ids[cell] == 0) {
      ids[cell] = id;
      if (++size > ids.length / 4 * 3) {
        grow();
      }
    }
  }

  /** Writes the part of each entry that lies within {@code only}. */
  void write(SlotSet only, ByteWriter out) {
    List<SlotSet> parts = sets.stream().map(only::and).toList();
    Codec.writeList(parts, SlotSet::write, out);
    for (int cell = 0; cell < ids.length; cell++) {
      if (ids[cell] != 0 && !parts.get(setOf[cell]).isEmpty()) {
        out.putLong(ids[cell]);
        out.putVarint(setOf[cell]);
      }
    }
    out.putLong(0);
  }

  private int cellOf(long id) {
    // Not a plain hash of the id: entries read back in a larger table's order would pile up.
    int cell = (int) Hashes.mix(id + ids.length) & (ids.length - 1);
    while (ids[cell] != 0 && ids[cell] != id) {
      cell = (cell + 1) & (ids.length - 1);
    }
    return cell;
  }

  private void grow() {
    long[] oldIds = ids;
    int[] oldSets = setOf;
    ids = new long[2 * oldIds.length];
    setOf = new int[ids.length];
    for (int old = 0; old < oldIds.length; old++) {
      if (oldIds[old] != 0) {
        int cell = cellOf(oldIds[old]);
        ids[cell] = oldIds[old];
        setOf[cell] = oldSets[old];
      }
    }
  }
}
