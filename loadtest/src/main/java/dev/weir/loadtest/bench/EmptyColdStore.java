package dev.weir.loadtest.bench;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.common.bytes.ByteWriter;

/** For an engine that is never asked to evict. */
final class EmptyColdStore implements ColdStore {
  @Override
  public boolean get(long key, ByteWriter into) {
    return false;
  }

  @Override
  public void put(long key, byte[] value, int offset, int length, long nowMillis) {
    throw new UnsupportedOperationException("a benchmark evicts nothing");
  }

  @Override
  public void forEach(Visitor visitor) {}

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
    return 0;
  }

  @Override
  public void close() {}
}
