package dev.weir.common.cluster.internal;

import java.util.concurrent.CompletableFuture;

/**
 * A store outside Weir with one entry for each aggregator, changed by compare-and-swap. No method
 * blocks, and each future ends within seconds, on any thread.
 */
public interface Arbiter {
  /**
   * One aggregator's lease.
   *
   * @param version differs after every write; empty if there is no entry yet
   * @param holder the id of the data directory that holds it, or 0 if it is revoked
   * @param renewedMillis by the holder's clock
   * @param afterMillis the holder's {@code takeover_after}
   */
  record Entry(String version, long holder, long renewedMillis, long afterMillis) {
    public static final Entry NONE = new Entry("", 0, 0, 0);

    public boolean revoked() {
      return holder == 0 && !version.isEmpty();
    }
  }

  /** Must not come from a cache. */
  CompletableFuture<Entry> read(int index);

  /** Writes the entry if the store still has its version, and gives it with the new one. */
  CompletableFuture<Entry> replace(int index, Entry entry);
}
