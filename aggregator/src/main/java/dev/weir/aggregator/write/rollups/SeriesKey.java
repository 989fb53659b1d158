package dev.weir.aggregator.write.rollups;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;

/** A tenant and labels. One is reused for lookups; those in a map are copies and never change. */
final class SeriesKey {
  private final ByteWriter labels;
  private String tenant = "";
  private int hash;

  SeriesKey(int capacity) {
    labels = new ByteWriter(capacity);
  }

  void set(String newTenant, byte[] encoded, int offset, int length) {
    tenant = newTenant;
    labels.clear();
    labels.put(encoded, offset, length);
    hash = Long.hashCode(Hashes.combine(tenant.hashCode(), Hashes.of(encoded, offset, length)));
  }

  SeriesKey copy() {
    SeriesKey copy = new SeriesKey(labels.size());
    copy.set(tenant, labels.array(), 0, labels.size());
    return copy;
  }

  byte[] labels() {
    return labels.toArray();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof SeriesKey key
        && tenant.equals(key.tenant)
        && Arrays.equals(
            labels.array(), 0, labels.size(), key.labels.array(), 0, key.labels.size());
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
