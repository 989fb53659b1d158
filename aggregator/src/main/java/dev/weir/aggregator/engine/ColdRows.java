package dev.weir.aggregator.engine;

import dev.weir.aggregator.engine.history.RowTable;
import dev.weir.aggregator.engine.output.Output;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.ring.SlotSet;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves rows to the cold store and back. All the rows of a series move together, as one entry, so a
 * series that has a row in memory has them all there, and its entry in the store is out of date.
 *
 * <p>An entry is a version, the slot, when it was last seen, and the rows.
 */
final class ColdRows {
  private static final Logger LOG = LoggerFactory.getLogger(ColdRows.class);
  private static final int VERSION = 1;
  private static final int SLOT = 1;
  private static final int SEEN_MILLIS = 3;
  private static final int HEADER_BYTES = 11;

  private final EngineState state;
  private final ByteWriter entry = new ByteWriter();
  private final ByteReader reader = new ByteReader();

  ColdRows(EngineState state) {
    this.state = state;
  }

  /** Brings back the rows of a series that has none in memory, if it has any. */
  void restore(long key, Output output, Shard shard, long nowMillis) {
    if (state.cold.get(key, entry) && isCurrent(entry.array(), 0, entry.size(), nowMillis)) {
      reader.wrap(entry.array(), HEADER_BYTES, entry.size() - HEADER_BYTES);
      while (reader.remaining() > 0) {
        shard.loadRow(key, output, reader);
      }
    }
  }

  /** The first row of a series that has had no sample just now, from memory or else the store. */
  int recall(long key, Output output, Shard shard, long nowMillis) {
    if (shard.rows.first(key) == RowTable.NONE) {
      restore(key, output, shard, nowMillis);
    }
    int row = shard.rows.first(key);
    return row == RowTable.NONE || isForgotten(shard.rows.seenMillis(row), nowMillis)
        ? RowTable.NONE
        : row;
  }

  /** Whether a handover of these slots needs this entry. */
  boolean belongsTo(SlotSet slots, long key, byte[] value, int offset, int length) {
    if (!isCurrent(value, offset, length, state.nowMillis)) {
      return false;
    }
    int slot = Bytes.getU16(value, offset + SLOT);
    return slots.contains(slot) && state.shardOf(slot).rows.first(key) == RowTable.NONE;
  }

  /** Takes out of memory the series of these slots that were last seen before that time. */
  void evict(Shard shard, SlotSet slots, long beforeMillis, long nowMillis) {
    RowTable rows = shard.rows;
    try {
      for (int row = 0; row < rows.size(); row++) {
        if (rows.seenMillis(row) < beforeMillis && !rows.isRemoved(row)) {
          int slot = shard.outputOf(row).slot();
          if (slots.contains(slot)) {
            evictSeries(shard, rows.key(row), slot, beforeMillis, nowMillis);
          }
        }
      }
    } catch (IOException e) {
      LOG.warn("Idle series stay in memory, since they cannot be stored: {}", e.toString());
    } finally {
      rows.compact();
    }
  }

  private void evictSeries(Shard shard, long key, int slot, long beforeMillis, long nowMillis)
      throws IOException {
    RowTable rows = shard.rows;
    long seenMillis = 0;
    for (int row = rows.first(key); row != RowTable.NONE; row = rows.next(row)) {
      seenMillis = Math.max(seenMillis, rows.seenMillis(row));
      if (isForgotten(rows.seenMillis(row), nowMillis)) {
        shard.removeRow(row);
      }
    }
    if (seenMillis >= beforeMillis || isForgotten(seenMillis, nowMillis)) {
      return;
    }
    entry.clear();
    entry.putByte(VERSION);
    entry.putU16(slot);
    entry.putLong(seenMillis);
    for (int row = rows.first(key); row != RowTable.NONE; row = rows.next(row)) {
      if (!rows.isRemoved(row)) {
        rows.save(row, entry);
      }
    }
    state.cold.put(key, entry.array(), 0, entry.size(), nowMillis);
    for (int row = rows.first(key); row != RowTable.NONE; row = rows.next(row)) {
      shard.removeRow(row);
    }
  }

  private boolean isCurrent(byte[] value, int offset, int length, long nowMillis) {
    return length > HEADER_BYTES
        && value[offset] == VERSION
        && !isForgotten(Bytes.getLong(value, offset + SEEN_MILLIS), nowMillis);
  }

  private boolean isForgotten(long seenMillis, long nowMillis) {
    return nowMillis - seenMillis > state.forgetAfterMillis;
  }
}
