package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.memory.internal.Heap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The requests that one writer is filling: two for each tenant and replica. Native histograms
 * travel apart from other samples, so that a store which has them turned off refuses nothing else.
 */
final class OpenBatches {
  private static final int MAX_SPARE_BYTES = Heap.scaled(4 << 20);

  /** Mutable, so that a lookup allocates nothing. Those in the map never change. */
  private static final class Key {
    private String tenant = "";
    private long group;
    private boolean histogram;

    Key set(String newTenant, long newGroup, boolean newHistogram) {
      tenant = newTenant;
      group = newGroup;
      histogram = newHistogram;
      return this;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key
          && group == key.group
          && histogram == key.histogram
          && tenant.equals(key.tenant);
    }

    @Override
    public int hashCode() {
      return 31 * tenant.hashCode() + Long.hashCode(group) + (histogram ? 1 : 0);
    }
  }

  private final Key probe = new Key();
  private final Map<Key, OpenBatch> byKey = new HashMap<>();
  private final List<OpenBatch> open = new ArrayList<>();
  private final ArrayDeque<OpenBatch> spare = new ArrayDeque<>();
  private final ByteWriter payload = new ByteWriter();
  private Batch.Consumer consumer = (batch, bytes, length) -> {};
  private long serial;
  private boolean sealedAll;

  void begin(Batch.Consumer newConsumer) {
    recycle();
    consumer = newConsumer;
    sealedAll = false;
  }

  /** The group is one of {@link ReplicaGroups}. */
  OpenBatch get(String tenant, long group, boolean histogram) {
    OpenBatch batch = byKey.get(probe.set(tenant, group, histogram));
    if (batch == null) {
      batch = spare.isEmpty() ? new OpenBatch() : spare.pop();
      batch.reset(tenant, serial++);
      if (sealedAll) {
        batch.makeBarrier();
      }
      byKey.put(new Key().set(tenant, group, histogram), batch);
      open.add(batch);
    }
    return batch;
  }

  /** Passes the batch on, and leaves it open and empty. */
  void seal(OpenBatch batch) {
    if (!batch.isEmpty()) {
      Batch sealed = batch.seal(payload);
      consumer.accept(sealed, payload.array(), payload.size());
      batch.reset(batch.tenant(), serial++);
    }
  }

  /** Passes every batch on. Whatever comes after waits for these. */
  void sealAll() {
    for (OpenBatch batch : open) {
      seal(batch);
    }
    recycle();
    sealedAll = true;
  }

  private void recycle() {
    spare.addAll(open);
    long heldBytes = 0;
    for (OpenBatch batch : spare) {
      heldBytes += batch.heldBytes();
    }
    while (heldBytes > MAX_SPARE_BYTES) {
      heldBytes -= spare.removeLast().heldBytes();
    }
    open.clear();
    byKey.clear();
  }
}
