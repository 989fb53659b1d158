package dev.weir.cli.internal.examples;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Holds an example's few idle rows, so that it needs no disk. */
final class HeapColdStore implements ColdStore {
  private final Map<Long, byte[]> rows = new ConcurrentHashMap<>();

  @Override
  public boolean get(long key, ByteWriter into) {
    byte[] row = rows.get(key);
    if (row != null) {
      into.clear();
      into.put(row);
    }
    return row != null;
  }

  @Override
  public void put(long key, byte[] value, int offset, int length, long nowMillis) {
    rows.put(key, Arrays.copyOfRange(value, offset, offset + length));
  }

  @Override
  public void forEach(Visitor visitor) throws IOException {
    for (Map.Entry<Long, byte[]> row : rows.entrySet()) {
      visitor.visit(row.getKey(), row.getValue(), 0, row.getValue().length);
    }
  }

  @Override
  public void sync() {}

  @Override
  public void expire(long nowMillis) {}

  @Override
  public boolean lostRows() {
    return false;
  }

  @Override
  public long size() {
    return rows.size();
  }

  @Override
  public void close() {}
}
