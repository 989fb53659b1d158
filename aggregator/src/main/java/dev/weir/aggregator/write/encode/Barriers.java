package dev.weir.aggregator.write.encode;

import org.jspecify.annotations.Nullable;

/**
 * Keeps each series in order across the batches of a flush. A batch that repeats a series becomes a
 * barrier, and follows the one that has its samples of the other kind.
 *
 * <p>Looking a series up is a cache miss, so a run of series for one batch is looked up together.
 */
final class Barriers {
  private static final int MAX_RUN = 64;

  private final OpenBatches batches;
  private final SeenSeries seen = new SeenSeries();
  private final long[] run = new long[MAX_RUN];
  private int runLength;
  private @Nullable OpenBatch runBatch;
  private long runGroup;
  private boolean runOfHistograms;

  Barriers(OpenBatches batches) {
    this.batches = batches;
  }

  /** How many it remembers, at most. */
  int seriesCount() {
    return seen.size() + runLength;
  }

  /** Comes before the series is written to the batch, which is of that group and kind. */
  void note(long seriesHash, OpenBatch batch, long group, boolean histogram) {
    if (batch != runBatch || runLength == MAX_RUN) {
      settle();
      runBatch = batch;
      runGroup = group;
      runOfHistograms = histogram;
    }
    run[runLength++] = seriesHash;
  }

  /** Comes before any batch is sealed. */
  void settle() {
    OpenBatch batch = runBatch;
    if (batch == null) {
      return;
    }
    seen.prefetch(run, runLength);
    for (int i = 0; i < runLength; i++) {
      SeenSeries.Before before = seen.add(run[i], runOfHistograms);
      if (before == SeenSeries.Before.OTHER_KIND) {
        batches.seal(batches.get(batch.tenant(), runGroup, !runOfHistograms));
      }
      if (before != SeenSeries.Before.NEVER) {
        batch.makeBarrier();
      }
    }
    runLength = 0;
    runBatch = null;
  }

  void clear() {
    seen.clear();
    runLength = 0;
    runBatch = null;
  }
}
