package dev.weir.aggregator.engine.limit;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What a metric, a tenant or the whole aggregator holds. Each passes changes on to the next, and
 * shards may make them at once.
 */
public final class Account {
  final String name;
  final long hash;
  final @Nullable Account parent;
  private final Account root;

  /** This aggregator's part of the limit on own series. */
  long maxSeries;

  /** Outputs, or for a tenant its metrics. */
  int members;

  /** Set in the whole aggregator's, while a log of the first release is replayed. */
  boolean ofFirstRelease;

  // What has been charged for more than once, and is held once. Changed on one thread only.
  private long sharedBytes;
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong series = new AtomicLong();
  private final AtomicLong overflowSeries = new AtomicLong();

  Account(String name, long hash, @Nullable Account parent) {
    this.name = name;
    this.hash = hash;
    this.parent = parent;
    this.root = parent == null ? this : parent.root;
  }

  /** Of the tenant and the name. */
  public long hash() {
    return hash;
  }

  /** Adds to the memory in use, or takes from it. */
  public void charge(long moreBytes) {
    for (Account at = this; at != null && moreBytes != 0; at = at.parent) {
      at.bytes.addAndGet(moreBytes);
    }
  }

  /**
   * Notes that so much more of what this metric is charged for is held for another of its tenant's
   * already. The metric itself gets no relief, so that it is judged the same whichever came first.
   */
  public void share(long moreBytes) {
    for (Account at = parent; at != null; at = at.parent) {
      at.sharedBytes += moreBytes;
    }
  }

  /** Whether memory is reckoned as the first release did, in which outputs shared nothing. */
  public boolean isOfFirstRelease() {
    return root.ofFirstRelease;
  }

  /** Adds live outputs, or takes them away. */
  public void count(Standing standing, int more) {
    for (Account at = this; at != null && standing != Standing.FREE; at = at.parent) {
      (standing == Standing.OWN ? at.series : at.overflowSeries).addAndGet(more);
    }
  }

  long bytes() {
    return bytes.get() - (isOfFirstRelease() ? 0 : sharedBytes);
  }

  long unsharedBytes() {
    return bytes.get();
  }

  long series() {
    return series.get();
  }

  long overflowSeries() {
    return overflowSeries.get();
  }
}
