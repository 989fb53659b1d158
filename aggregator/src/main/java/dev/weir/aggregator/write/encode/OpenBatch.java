package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteWriter;

/**
 * A request being filled.
 *
 * <p>The annex has an entry for each series, in order: its start, then the number of its family's
 * description. A description follows the first use of its number.
 */
final class OpenBatch {
  // Under the 1 MiB that proxies commonly allow, even if nothing compresses.
  private static final int FULL_BYTES = 768 << 10;

  final ByteWriter body = new ByteWriter();
  private final ByteWriter metadata = new ByteWriter();
  private final ByteWriter annex = new ByteWriter();
  private String tenant = "";
  private long serial;
  private int descriptions;
  private int samples;
  private boolean barrier;
  private boolean needsAnnex;

  void reset(String newTenant, long newSerial) {
    tenant = newTenant;
    serial = newSerial;
    body.clear();
    metadata.clear();
    annex.clear();
    descriptions = 0;
    samples = 0;
    barrier = false;
    needsAnnex = false;
  }

  String tenant() {
    return tenant;
  }

  boolean isEmpty() {
    return samples == 0;
  }

  boolean isFull(int maxSamples) {
    return samples >= maxSamples || body.size() + metadata.size() + annex.size() >= FULL_BYTES;
  }

  long heldBytes() {
    return (long) body.array().length + metadata.array().length + annex.array().length;
  }

  void countSample() {
    samples++;
  }

  void makeBarrier() {
    barrier = true;
  }

  /** Otherwise the annex is left out when the batch is sealed. */
  void keepAnnex() {
    needsAnnex = true;
  }

  void addMetadata(EncodedMetadata family) {
    metadata.put(family.metadata);
  }

  void addToAnnex(EncodedMetadata family, long startMillis) {
    annex.putVarint(startMillis);
    if (family.annexBatch == serial) {
      annex.putVarint(family.annexNumber);
      return;
    }
    family.annexBatch = serial;
    family.annexNumber = descriptions++;
    annex.putVarint(family.annexNumber);
    annex.put(family.description);
  }

  /** Replaces {@code payload} with the finished request. */
  Batch seal(ByteWriter payload) {
    body.put(metadata.array(), 0, metadata.size());
    payload.clear();
    SnappyCompressor.append(body, payload);
    int bodyBytes = payload.size();
    if (needsAnnex) {
      SnappyCompressor.append(annex, payload);
    }
    return new Batch(tenant, samples, barrier, bodyBytes);
  }
}
