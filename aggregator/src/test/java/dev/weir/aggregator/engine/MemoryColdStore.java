package dev.weir.aggregator.engine;

import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** A cold store that never expires anything, and can lose what was not synced. */
public final class MemoryColdStore implements ColdStore {
  private Map<Long, byte[]> entries = new TreeMap<>();
  private Map<Long, byte[]> synced = new TreeMap<>();

  private boolean lost;

  /** As if its files were found damaged. */
  public void loseEverything() {
    entries.clear();
    synced.clear();
    lost = true;
  }

  public void losePower() {
    entries = new TreeMap<>(synced);
  }

  public MemoryColdStore copyFrom(MemoryColdStore other) {
    entries = new TreeMap<>(other.entries);
    synced = new TreeMap<>(entries);
    return this;
  }

  @Override
  public boolean get(long key, ByteWriter into) {
    byte[] value = entries.get(key);
    if (value != null) {
      into.clear();
      into.put(value);
    }
    return value != null;
  }

  @Override
  public void put(long key, byte[] value, int offset, int length, long nowMillis) {
    entries.put(key, Arrays.copyOfRange(value, offset, offset + length));
  }

  @Override
  public void forEach(Visitor visitor) throws IOException {
    for (var entry : entries.entrySet()) {
      visitor.visit(entry.getKey(), entry.getValue(), 0, entry.getValue().length);
    }
  }

  @Override
  public void sync() {
    synced = new TreeMap<>(entries);
  }

  @Override
  public void expire(long nowMillis) {}

  @Override
  public boolean lostRows() {
    boolean result = lost;
    lost = false;
    return result;
  }

  @Override
  public long size() {
    return entries.size();
  }

  @Override
  public void close() {}
}
