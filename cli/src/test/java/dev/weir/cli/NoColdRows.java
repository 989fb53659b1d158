package dev.weir.cli;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.common.bytes.ByteWriter;

/** The cold store of a test too short for any row to go idle. */
public final class NoColdRows implements ColdStore {
  @Override
  public boolean get(long key, ByteWriter into) {
    return false;
  }

  @Override
  public void put(long key, byte[] value, int offset, int length, long nowMillis) {
    throw new AssertionError("no row should have gone idle");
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
