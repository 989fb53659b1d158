package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.memory.internal.Heap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The requests that one writer is filling: two for each tenant. Native histograms travel apart from
 * other samples, so that a store which has them turned off refuses nothing else.
 */
final class OpenBatches {
  private static final int MAX_SPARE_BYTES = Heap.scaled(4 << 20);

  private final Map<String, OpenBatch> floats = new HashMap<>();
  private final Map<String, OpenBatch> histograms = new HashMap<>();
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

  OpenBatch get(String tenant, boolean histogram) {
    Map<String, OpenBatch> byTenant = histogram ? histograms : floats;
    OpenBatch batch = byTenant.get(tenant);
    if (batch == null) {
      batch = spare.isEmpty() ? new OpenBatch() : spare.pop();
      batch.reset(tenant, serial++);
      if (sealedAll) {
        batch.makeBarrier();
      }
      byTenant.put(tenant, batch);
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
    floats.clear();
    histograms.clear();
  }
}
