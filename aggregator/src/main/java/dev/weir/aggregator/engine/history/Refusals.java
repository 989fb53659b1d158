package dev.weir.aggregator.engine.history;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;

/**
 * When each tenant last had a series refused for want of room. Such a series will look new when it
 * does get a row. Tenants share a cell only by a chance of one in thousands.
 */
public final class Refusals {
  private static final int CELLS = 4096;

  private final long[] millis = new long[CELLS];
  private int used;

  public boolean isEmpty() {
    return used == 0;
  }

  public long get(long tenantHash) {
    return millis[cell(tenantHash)];
  }

  public void raise(long tenantHash, long timeMillis) {
    int cell = cell(tenantHash);
    used += millis[cell] == 0 && timeMillis > 0 ? 1 : 0;
    millis[cell] = Math.max(millis[cell], timeMillis);
  }

  void save(ByteWriter out) {
    out.putVarint(used);
    for (int cell = 0; cell < CELLS; cell++) {
      if (millis[cell] != 0) {
        out.putU16(cell);
        out.putLong(millis[cell]);
      }
    }
  }

  /** Adds to what is known already. */
  void load(ByteReader in) {
    for (int left = in.getLength(); left > 0; left--) {
      raise(in.getU16(), in.getLong());
    }
  }

  private static int cell(long tenantHash) {
    return (int) tenantHash & (CELLS - 1);
  }
}
