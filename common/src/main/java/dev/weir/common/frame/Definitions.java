package dev.weir.common.frame;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.internal.Varints;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** One request's families or label sets. Equal bytes get the same id, counted from 0. */
final class Definitions {
  private static final int INITIAL = 64;
  private static final int KEEP_BYTES = 4 << 20;
  private static final int ENTRY_BYTES = 3 * Integer.BYTES + 3 * Long.BYTES;

  private final LongConsumer meter;
  private final ByteWriter bodies;
  // Open addressing; a cell holds an id plus one.
  private int[] table = new int[2 * INITIAL];
  private int[] ends = new int[INITIAL];
  private long[] hashes = new long[INITIAL];
  private long[] identities = new long[INITIAL];
  private long[] placements = new long[INITIAL];
  private int count;

  Definitions(LongConsumer meter) {
    this.meter = meter;
    bodies = new ByteWriter(meter);
  }

  void clear() {
    if (count * 16 > table.length) {
      Arrays.fill(table, 0);
    } else {
      // A small request must not pay for the table that a large one left.
      for (int id = 0; id < count; id++) {
        int cell = home(hashes[id]);
        while (table[cell] != id + 1) {
          cell = after(cell);
        }
        table[cell] = 0;
      }
    }
    count = 0;
    bodies.clear(KEEP_BYTES);
  }

  int count() {
    return count;
  }

  int bytes() {
    return bodies.size();
  }

  /** Where the next definition is written before {@link #intern} is called. */
  ByteWriter draft() {
    bodies.truncate(start(count));
    return bodies;
  }

  /** The id of the draft. A new one, equal to the former {@link #count}, needs its hashes set. */
  int intern() {
    return intern(Hashes.of(bodies.array(), start(count), bodies.size() - start(count)));
  }

  /** As above, by any hash that follows from the draft's bytes. */
  int intern(long hash) {
    byte[] bytes = bodies.array();
    int from = start(count);
    int to = bodies.size();
    int cell = home(hash);
    for (; table[cell] != 0; cell = after(cell)) {
      int id = table[cell] - 1;
      if (hashes[id] == hash && Arrays.equals(bytes, start(id), ends[id], bytes, from, to)) {
        bodies.truncate(from);
        return id;
      }
    }
    int id = count++;
    table[cell] = id + 1;
    hashes[id] = hash;
    ends[id] = to;
    if (count == ends.length) {
      grow();
    }
    return id;
  }

  void setHashes(int id, long identity, long placement) {
    identities[id] = identity;
    placements[id] = placement;
  }

  long identity(int id) {
    return identities[id];
  }

  long placement(int id) {
    return placements[id];
  }

  /** What {@link #write} writes. */
  int entryBytes(int id) {
    int length = ends[id] - start(id);

    return 1 + Integer.BYTES + 2 * Long.BYTES + Varints.size(length) + length;
  }

  void write(int op, int id, ByteWriter out) {
    out.putByte(op);
    out.putInt(id);
    out.putLong(identities[id]);
    out.putLong(placements[id]);
    out.putSized(bodies.array(), start(id), ends[id] - start(id));
  }

  private int start(int id) {
    return id == 0 ? 0 : ends[id - 1];
  }

  private int home(long hash) {
    return (int) hash & (table.length - 1);
  }

  private int after(int cell) {
    return (cell + 1) & (table.length - 1);
  }

  private void grow() {
    meter.accept((long) count * ENTRY_BYTES);
    int capacity = 2 * count;
    ends = Arrays.copyOf(ends, capacity);
    hashes = Arrays.copyOf(hashes, capacity);
    identities = Arrays.copyOf(identities, capacity);
    placements = Arrays.copyOf(placements, capacity);
    table = new int[2 * capacity];
    for (int id = 0; id < count; id++) {
      int cell = home(hashes[id]);
      while (table[cell] != 0) {
        cell = after(cell);
      }
      table[cell] = id + 1;
    }
  }
}
