package dev.weir.aggregator.write.encode;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.hash.Hashes;
import dev.weir.common.memory.internal.Heap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one shard's samples into requests for one destination. Reused from flush to flush.
 *
 * <p>Batches of one flush may be sent side by side as long as they share no series. So a batch that
 * repeats one is made one of the {@link Barriers}, and a series' samples are kept together.
 */
public final class BatchEncoder implements SeriesWriter {
  // Past either bound the encoder seals what is open and starts afresh behind a barrier.
  private static final int MAX_SEEN_SERIES = 64_000;
  private static final int MAX_WRITTEN_BYTES = Heap.scaled(16 << 20);
  // Past this the families are forgotten, so their metadata goes again early.
  private static final int MAX_FAMILY_BYTES = Heap.scaled(4 << 20);
  // The part of a request that may be left empty to keep a series whole.
  private static final int MOST_WASTE_DIVISOR = 8;

  private final int maxSamples;
  private final boolean withAnnex;
  private final OpenBatches batches = new OpenBatches();
  private final Barriers barriers = new Barriers(batches);
  private final Map<SeriesInfo, EncodedMetadata> families = new HashMap<>();
  private ReplicaGroups replicas = new ReplicaGroups(List.of());
  private long familyBytes;
  private long nowMillis;
  private long writtenBytes;

  private final ByteWriter labels = new ByteWriter();
  private @Nullable SeriesInfo info;
  private @Nullable EncodedMetadata family;
  private long seriesHash;
  private long group;
  private long startMillis;

  // The TimeSeries message being written, which starts at a series' first sample.
  private @Nullable OpenBatch entryBatch;
  private int entryAt;
  private int entrySamples;
  private boolean entryHoldsHistograms;

  /**
   * With {@code withAnnex}, all batches keep the starts and metadata that remote write 2.0 sends.
   */
  public BatchEncoder(int maxSamples, boolean withAnnex) {
    this.maxSamples = maxSamples;
    this.withAnnex = withAnnex;
  }

  /** Between flushes: keeps series that differ in these labels out of each other's requests. */
  public void separateReplicas(List<String> replicaLabels) {
    replicas = new ReplicaGroups(replicaLabels);
  }

  /** Starts a flush. */
  public void begin(Batch.Consumer consumer, long flushMillis) {
    batches.begin(consumer);
    barriers.clear();
    entryBatch = null;
    entrySamples = 0;
    writtenBytes = 0;
    nowMillis = flushMillis;
  }

  /** Passes on the batches that are still open. */
  public void finish() {
    closeEntry();
    barriers.settle();
    batches.sealAll();
    barriers.clear();
    writtenBytes = 0;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Only a shortcut past the lookup.
  public void series(SeriesInfo newInfo, byte[] encoded, int offset, int length, long start) {
    closeEntry();
    if (newInfo != info) {
      info = newInfo;
      family = familyOf(newInfo);
    }
    labels.clear();
    long names = V1.putLabels(labels, encoded, offset, length);
    seriesHash = Hashes.combine(newInfo.tenant().hashCode(), Hashes.of(encoded, offset, length));
    group = replicas.of(encoded, offset, length, names);
    startMillis = start;
  }

  @Override
  public void sample(long timeMillis, double value) {
    V1.putSample(nextSample(false, timeMillis), timeMillis, value);
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    NativeHistograms.put(nextSample(true, timeMillis), timeMillis, point);
  }

  @Override
  public void stale(long timeMillis, boolean histogram) {
    if (histogram) {
      NativeHistograms.putStale(nextSample(true, timeMillis), timeMillis);
    } else {
      sample(timeMillis, Double.longBitsToDouble(STALE_BITS));
    }
  }

  @Override
  public void exemplar(long timeMillis, double value, byte[] encoded, int offset, int length) {
    if (entryBatch == null) {
      throw new IllegalStateException("an exemplar must follow a sample");
    }
    V1.putExemplar(entryBatch.body, timeMillis, value, encoded, offset, length);
  }

  private EncodedMetadata familyOf(SeriesInfo metric) {
    EncodedMetadata known = families.get(metric);
    if (known == null) {
      if (familyBytes >= MAX_FAMILY_BYTES) {
        families.clear();
        familyBytes = 0;
      }
      known = new EncodedMetadata(metric);
      families.put(metric, known);
      familyBytes += known.heldBytes();
    }
    return known;
  }

  /** Returns where to write the open series' next sample. */
  private ByteWriter nextSample(boolean histogram, long timeMillis) {
    OpenBatch batch = entryBatch;
    if (batch == null || histogram != entryHoldsHistograms || batch.isFull(maxSamples)) {
      closeEntry();
      batch = openEntry(histogram);
    }
    // A zero is known by being stamped with its start, should it have to be sent again.
    if (withAnnex || timeMillis == startMillis) {
      batch.keepAnnex();
    }
    batch.countSample();
    entrySamples++;
    return batch.body;
  }

  private OpenBatch openEntry(boolean histogram) {
    EncodedMetadata current = family;
    if (current == null) {
      throw new IllegalStateException("a sample must follow a series");
    }
    OpenBatch batch = batchWithRoom(current.tenant, histogram);
    if (current.takeMetadataTurn(nowMillis)) {
      batch.addMetadata(current);
    }
    batch.addToAnnex(current, startMillis);
    entryBatch = batch;
    entryHoldsHistograms = histogram;
    entrySamples = 0;
    entryAt = Protobuf.begin(batch.body, V1.REQUEST_SERIES, labels.size());
    batch.body.put(labels.array(), 0, labels.size());
    return batch;
  }

  private OpenBatch batchWithRoom(String tenant, boolean histogram) {
    if (barriers.seriesCount() >= MAX_SEEN_SERIES || writtenBytes >= MAX_WRITTEN_BYTES) {
      finish();
    }
    OpenBatch batch = batches.get(tenant, group, histogram);
    // A series is likely to have as many samples as the last, and cut in two it makes a barrier.
    int expected = entrySamples <= maxSamples / MOST_WASTE_DIVISOR ? Math.max(1, entrySamples) : 1;
    if (batch.isFull(maxSamples - expected + 1)) {
      barriers.settle();
      batches.seal(batch);
    }
    barriers.note(seriesHash, batch, group, histogram);
    return batch;
  }

  private void closeEntry() {
    if (entryBatch != null) {
      writtenBytes += entryBatch.body.size() - entryAt;
      Protobuf.end(entryBatch.body, entryAt, labels.size());
      entryBatch = null;
    }
  }
}
